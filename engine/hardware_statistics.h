#pragma once

#include "engine/statistics.h"

namespace prostore {

// The `energy` and `array` of the statistics. Each is null for a disk that has none.
Json describe_energy(const Engine& engine);
Json describe_array(const Engine& engine);

}  // namespace prostore
