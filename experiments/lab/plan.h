#pragma once

#include "experiments/lab/experiment.h"
#include "experiments/lab/grid.h"
#include "experiments/scenario.h"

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
};

// A run has the scenario's settings, and over those its variant's, the live ones, and the flags.
// Nothing may override a sweep. Throws InputError.
Plan make_plan(Experiment experiment, Mode mode, std::vector<Assignment> flags);

}  // namespace prostore::lab
