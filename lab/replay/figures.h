#pragma once

#include "lab/plot/plot.h"
#include "lab/replay/accuracy.h"

namespace prostore::replay {

// Returns the plots of the thesis's Figures 28 to 31 for one replay: request rate, inter-arrival
// times, timing error and outstanding I/Os.
std::vector<Panel> figures_of(const Accuracy& accuracy);

}  // namespace prostore::replay
