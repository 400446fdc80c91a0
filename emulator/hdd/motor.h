#pragma once

#include "core/clock.h"
#include "emulator/hdd/power.h"

namespace prostore {

// Tracks whether a drive's platters turn, and the energy that the drive uses in each state. The
// motor is at speed when it is made, and stopping takes no time.
class Motor {
 public:
  Motor(const Clock& clock, const Power& power)
      : clock_(clock), power_(power), since_(clock.now()) {}

  bool stopped() const { return stopped_; }
  // The motor must be at speed.
  void stop();
  // Starts a stopped motor, and gives the time at which it will be at speed.
  Instant start();

  // Gives the energy used so far. `seek` and `transfer` are the head's total times, including work
  // in progress that ends at `until`.
  Energy energy(Duration seek, Duration transfer, Instant until) const;

 private:
  const Clock& clock_;
  const Power& power_;
  bool stopped_ = false;
  Instant since_;  // When it stopped, or else when it reaches speed.
  Duration at_speed_{};
  Duration standby_{};
  std::int64_t spin_ups_ = 0;
};

}  // namespace prostore
