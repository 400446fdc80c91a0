#pragma once

#include "core/units.h"

namespace prostore {

// The energy that one or more devices have used so far, by the state in which they used it.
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

  Energy& operator+=(const Energy& other) {
    seek_joules += other.seek_joules;
    transfer_joules += other.transfer_joules;
    idle_joules += other.idle_joules;
    standby_joules += other.standby_joules;
    spin_up_joules += other.spin_up_joules;
    spin_ups += other.spin_ups;
    standby += other.standby;
    return *this;
  }
};

}  // namespace prostore
