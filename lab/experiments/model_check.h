#pragma once

#include "lab/analytic/report.h"
#include "lab/sim/scenario.h"

namespace prostore::lab {

// Has the analytic model predict the requests of a simulated run. The model gets their addresses
// and arrivals only; the completions go into the profile that it is compared with.
class ModelCheck {
 public:
  // Throws InputError for a scenario that the model cannot describe.
  explicit ModelCheck(const Scenario& scenario);

  void add(int lun, const Access& access);

  // Only once.
  model::Prediction predict();
  Series simulated_profile() const;
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  struct Sum {
    Duration latency{};
    std::int64_t requests = 0;
  };

  model::Setup setup_;
  Bytes lun_size_;
  Duration settle_;
  model::Fingerprinter fingerprinter_{model::kDefaultWindow};
  std::map<std::int64_t, Sum> simulated_;  // By window.
  std::vector<std::string> notes_;
};

}  // namespace prostore::lab
