#pragma once

#include "emulator/array/config.h"

namespace prostore {

class Array;

// Declares the tunables that must be checked against the array: PARAID's gear, and the failure of
// members. `array` is null if the disk is not an array.
void declare_array_controls(Settings& settings, Array* array, ArrayTuning& tuning);

inline constexpr std::string_view kMemberFailure = "member-failure";

}  // namespace prostore
