#pragma once

#include "engine/statistics.h"

namespace prostore {

// These give the `energy` and `array` objects of the statistics. The first is null for a device
// without a power model, and the second for one that is not an array.
Json describe_energy(const Engine& engine);
Json describe_array(const Engine& engine);

}  // namespace prostore
