#pragma once

#include <cstdint>

#include "core/settings.h"

namespace prostore {

// What a drive draws in each of its states, in watts (thesis 7.3.2).
struct Power {
  double idle = 7;  // Spinning, and no more.
  double seek = 11;
  double transfer = 10;  // Also while it waits for its sector, and while it reads ahead.
  double standby = 1;
  double spin_up = 24;
  Duration spin_up_time = 10s;

  // The standby that saves as much as the spin-up after it costs.
  Duration break_even() const;
  void declare(Settings& settings);
};

// What one or more drives have used so far.
struct Energy {
  double seek_joules = 0;
  double transfer_joules = 0;
  double idle_joules = 0;
  double standby_joules = 0;
  double spin_up_joules = 0;
  std::int64_t spin_ups = 0;
  Duration standby{};

  double joules() const {
    return seek_joules + transfer_joules + idle_joules + standby_joules + spin_up_joules;
  }
  Energy& operator+=(const Energy& other);
};

}  // namespace prostore
