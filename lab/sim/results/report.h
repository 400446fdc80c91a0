#pragma once

#include "lab/sim/simulation.h"

namespace prostore {

// Gives the output of `sim --json`. docs/statistics.md describes each key.
Json describe(const SimulationResult& result);

}  // namespace prostore
