#pragma once

#include "experiments/simulation.h"

namespace prostore {

// docs/sim.md describes each key.
Json describe(const SimulationResult& result);

}  // namespace prostore
