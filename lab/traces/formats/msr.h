// Definitions shared by the reader and the writer of the MSR Cambridge format.
#pragma once

#include "core/units.h"

namespace prostore {

// Windows' FILETIME.
using MsrTicks = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;

// A device's number is its host's index times this constant, plus its disk's number.
inline constexpr int kDisksOfAHost = 1000;

}  // namespace prostore
