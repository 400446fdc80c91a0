#pragma once

#include <functional>

#include "core/units.h"

namespace prostore {

// How much of the target's resources is in use. A fill runs from 0 to 1.
struct Gauges {
  // Requests that wait for the drive or are in it.
  std::function<int()> queue_length;
  // Of the fullest cache that holds acknowledged writes.
  std::function<double()> write_cache_fill;

  // Only a live target has these two.
  std::function<double()> store_fill;
  std::function<Duration()> cpu_time;  // So far, without what was spent waiting for a deadline.
};

}  // namespace prostore
