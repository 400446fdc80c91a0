#pragma once

#include <span>

#include "core/units.h"

namespace prostore {

// How close modelled service times are to measured ones.
struct Agreement {
  // The root mean square difference between the sorted measured times and the sorted modelled times
  // (Ruemmler and Wilkes, 1994).
  Duration demerit{};
  Duration mean_absolute_error{};  // Compares each request with its own measured time.
  Duration measured_mean{};
  Duration modelled_mean{};
};

// The two spans must have the same length, and must not be empty.
Agreement compare(std::span<const Duration> measured, std::span<const Duration> modelled);

}  // namespace prostore
