#pragma once

#include "lab/plot/plot.h"
#include "lab/replay/accuracy.h"

namespace prostore::replay {

// The thesis's Figures 28 to 31, of one replay.
std::vector<Panel> figures_of(const Accuracy& accuracy);

}  // namespace prostore::replay
