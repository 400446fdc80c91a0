// One run, whether of an experiment or of a sweep.
#pragma once

#include "lab/experiments/runner.h"
#include "lab/sim/simulation.h"

namespace prostore::lab {

RunResult summarize(SimulationResult raw);

// Checks scenarios with their traces, and reads a trace only once for those that play it alike.
class DryRun {
 public:
  // The result of a run in which nothing happens. Throws InputError.
  SimulationResult of(const Scenario& scenario);

 private:
  std::map<std::vector<std::string>, std::vector<std::string>> trace_clients_;
};

}  // namespace prostore::lab
