#pragma once

#include "lab/sim/simulation.h"

namespace prostore {

// docs/sim.md describes each key.
Json describe(const SimulationResult& result);

}  // namespace prostore
