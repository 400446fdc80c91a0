// One run, whether of an experiment or of a sweep.
#pragma once

#include "experiments/lab/runner.h"
#include "experiments/simulation.h"

namespace prostore::lab {

RunResult digest(SimulationResult raw);

// Checks scenarios with their traces, and reads a trace only once for those that play it alike.
class Rehearsal {
 public:
  // The result of a run in which nothing happens. Throws InputError.
  SimulationResult of(const Scenario& scenario);

 private:
  std::map<std::vector<std::string>, std::vector<std::string>> trace_clients_;
};

}  // namespace prostore::lab
