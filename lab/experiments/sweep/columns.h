#pragma once

#include <set>

#include "lab/experiments/runner.h"

namespace prostore::sweep {

// Learns from the dry runs of a sweep's points which figures its runs can have.
class Columns {
 public:
  void learn(const Scenario& scenario, const lab::RunResult& blank);

  // The whole run's throughput, latency, signals and energy, and each client's if there are
  // several.
  std::vector<std::string> defaults() const;
  // Throws InputError for a key that is listed twice, or that no run can have.
  void check(const std::vector<std::string>& keys) const;

 private:
  void check_known(const std::string& spelling) const;

  std::set<std::string> known_;
  // Parts of the JSON that only a real run fills, each with a dot. A dry run lacks the first.
  std::set<std::string> unfilled_{"faults.last."};
  std::vector<std::string> clients_;
};

}  // namespace prostore::sweep
