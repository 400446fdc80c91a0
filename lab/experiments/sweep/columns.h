#pragma once

#include <set>

#include "lab/experiments/runner.h"

namespace prostore::sweep {

// Works out which result columns a sweep can have, from the dry runs of its points.
class Columns {
 public:
  // Records the keys and the clients of one point. `blank` is the result of its dry run.
  void learn(const Scenario& scenario, const lab::RunResult& blank);

  // Returns the default columns: the whole run's throughput, latency, signals and energy and, if
  // there are several clients, each one's throughput and latency.
  std::vector<std::string> defaults() const;
  // Throws InputError for a key that is listed twice, or that no run can have.
  void check(const std::vector<std::string>& keys) const;

 private:
  void check_known(const std::string& spelling) const;

  std::set<std::string> known_;
  // The prefixes, each ending in a dot, of JSON parts that only a real run fills. Any key under
  // them is accepted. `faults.last` is listed here because a dry run lacks it altogether.
  std::set<std::string> unfilled_{"faults.last."};
  std::vector<std::string> clients_;
};

}  // namespace prostore::sweep
