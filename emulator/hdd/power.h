#pragma once

#include <cstdint>

#include "core/energy.h"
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

  // Gives the length of standby that saves as much energy as the following spin-up costs.
  Duration break_even() const;
  void declare(Settings& settings);
};

}  // namespace prostore
