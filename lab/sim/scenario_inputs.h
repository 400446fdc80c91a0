#pragma once

#include "lab/sim/scenario.h"

namespace prostore {

// The files that a run of the scenario reads, apart from the scenario's own: its trace, profiles
// and plugins.
std::vector<std::string> inputs_of(const Scenario& scenario);

}  // namespace prostore
