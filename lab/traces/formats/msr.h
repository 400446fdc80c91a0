// What the reader and the writer of the MSR form agree on.
#pragma once

#include "core/units.h"

namespace prostore {

// Windows' FILETIME.
using MsrTicks = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;

// A device's number is its disk's, plus this for each host before its own.
inline constexpr int kDisksOfAHost = 1000;

}  // namespace prostore
