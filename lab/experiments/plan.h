#pragma once

#include "lab/experiments/experiment.h"
#include "lab/experiments/grid.h"
#include "lab/sim/scenario.h"

namespace prostore::lab {

enum class Mode { kSimulated, kLive };

struct Run {
  Point point;
  Scenario scenario;
};

// An experiment, spelled out as the scenarios to run.
struct Plan {
  Experiment experiment;
  Mode mode;
  std::vector<Assignment> flags;
  Grid grid;
  std::vector<Run> runs;           // At least one.
  std::vector<std::string> notes;  // For the user.

  // All runs are made once, then all again with the next seed, and so on. So a slow drift of the
  // machine falls on each variant alike.
  std::size_t trials() const { return runs.size() * experiment.repeats; }
  Run trial(std::size_t index) const;
};

// A run has the scenario's settings, and over those its variant's, the live ones, and the flags.
// Nothing may override a sweep. The flags `repeats` and `variant.NAME.KEY` change the experiment
// itself. Throws InputError.
Plan make_plan(Experiment experiment, Mode mode, std::vector<Assignment> flags);

}  // namespace prostore::lab
