#pragma once

#include "lab/analytic/report.h"
#include "lab/sim/scenario.h"

namespace prostore::lab {

// Feeds the requests of a simulated run to the analytic model, so that the two can be compared. The
// model sees only addresses and arrival times. The simulated latencies go into `simulated_profile`.
class ModelCheck {
 public:
  // Throws InputError for a scenario that the model cannot describe.
  explicit ModelCheck(const Scenario& scenario);

  // Records a request that has completed.
  void add(int lun, const Access& access);

  // Predicts the requests that were added. Call it only once.
  model::Prediction predict();
  // Returns the latency profile (see analytic/report.h) of the simulated requests.
  Series simulated_profile() const;
  // Warnings about the scenario's settings that the model ignores.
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
