#pragma once

#include <span>

#include "core/units.h"

namespace prostore {

// How close modelled service times are to measured ones.
struct Agreement {
  // The root mean square difference between the two, each sorted (Ruemmler and Wilkes, 1994).
  Duration demerit{};
  Duration mean_absolute_error{};  // Request by request.
  Duration measured_mean{};
  Duration modelled_mean{};
};

// The spans are equally long, and not empty.
Agreement compare(std::span<const Duration> measured, std::span<const Duration> modelled);

}  // namespace prostore
