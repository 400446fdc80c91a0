#pragma once

#include <functional>

#include "core/units.h"

namespace prostore {

// How much of the target's resources is in use. A fill runs from 0 to 1.
struct Gauges {
  // Gives the number of requests that wait for the drive or are in it. A write counts until it
  // has left the write cache, since its disk time is still to come.
  std::function<int()> queue_length;
  // Gives the fill of the fullest cache that holds acknowledged writes.
  std::function<double()> write_cache_fill;

  // These two are empty in a simulation.
  std::function<double()> store_fill;
  // The total so far, without the time spent waiting for a deadline.
  std::function<Duration()> cpu_time;
};

}  // namespace prostore
