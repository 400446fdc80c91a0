#pragma once

#include "experiments/publish/plot.h"
#include "traces/replay/accuracy.h"

namespace prostore::replay {

// The thesis's Figures 28 to 31, of one replay.
std::vector<Panel> figures_of(const Accuracy& accuracy);

}  // namespace prostore::replay
