#include "emulator/hdd/power.h"

namespace prostore {

void Power::declare(Settings& settings) {
  constexpr Settings::Range<double> kWatts{0, 1000};
  settings.declare("power.idle", idle, kWatts, "Watts while it only spins");
  settings.declare("power.seek", seek, kWatts, "Watts while the arm moves");
  settings.declare("power.transfer", transfer, kWatts,
                   "Watts while it waits for sectors, reads or writes");
  settings.declare("power.standby", standby, kWatts, "Watts while the platters stand still");
  settings.declare("power.spin-up", spin_up, kWatts, "Watts while they come up to speed");
  settings.declare("power.spin-up-time", spin_up_time, {0s, 10min}, "How long that takes");
}

Duration Power::break_even() const {
  constexpr double kLongest = 1e6;
  return scaled(spin_up_time, idle > standby
                                  ? std::clamp((spin_up - idle) / (idle - standby), 0.0, kLongest)
                                  : kLongest);
}

}  // namespace prostore
