#pragma once

#include "emulator/array/config.h"

namespace prostore {

class Array;

// The tunables that act on an array, and are checked against it: PARAID's gear, and the failure of
// members. `array` is null if the disk is none.
void declare_array_controls(Settings& settings, Array* array, ArrayTuning& tuning);

inline constexpr std::string_view kMemberFailure = "member-failure";

}  // namespace prostore
