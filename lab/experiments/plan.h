#pragma once

#include "lab/experiments/experiment.h"
#include "lab/experiments/grid.h"
#include "lab/sim/scenario.h"

namespace prostore::lab {

enum class Mode { kSimulated, kLive };

// One combination of a variant and sweep values, and the scenario that results.
struct Run {
  Point point;
  Scenario scenario;
};

// An experiment, expanded into the scenarios to run.
struct Plan {
  Experiment experiment;
  Mode mode;
  std::vector<Assignment> flags;
  Grid grid;
  std::vector<Run> runs;           // At least one.
  std::vector<std::string> notes;  // Warnings to show to the user.

  // A trial is one execution of a run. Every run is executed once, then every run again with the
  // next seed, and so on, so that a slow drift of the machine affects all variants alike.
  std::size_t trials() const { return runs.size() * experiment.repeats; }
  // Returns the run of the trial at `index`, with the seed of its repeat.
  Run trial(std::size_t index) const;
};

// Expands an experiment into its runs. A run starts from the scenario's settings. The variant's
// settings override those, then the <live> settings in live mode, and then `flags`. The flags
// `repeats` and `variant.NAME.KEY` change the experiment itself. Throws InputError, also if any of
// these overrides sets a swept key.
Plan make_plan(Experiment experiment, Mode mode, std::vector<Assignment> flags);

}  // namespace prostore::lab
