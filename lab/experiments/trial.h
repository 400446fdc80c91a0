// Helpers for a single run, shared by experiments and sweeps.
#pragma once

#include "lab/experiments/runner.h"
#include "lab/sim/simulation.h"

namespace prostore::lab {

// Converts a raw result into its JSON and the readings that formulas and columns refer to.
RunResult summarize(SimulationResult raw);

// Checks scenarios and their traces without running them. A trace that several scenarios use with
// the same settings is read only once.
class DryRun {
 public:
  // Returns the result of a run of `scenario` in which nothing happens. Throws InputError.
  SimulationResult of(const Scenario& scenario);

 private:
  std::map<std::vector<std::string>, std::vector<std::string>> trace_clients_;
};

}  // namespace prostore::lab
