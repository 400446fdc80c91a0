#pragma once

#include "core/clock.h"
#include "emulator/hdd/power.h"

namespace prostore {

// Whether a drive's platters turn, and what each of its states has cost. It starts at speed, and
// stops at once.
class Motor {
 public:
  Motor(const Clock& clock, const Power& power)
      : clock_(clock), power_(power), since_(clock.now()) {}

  bool stopped() const { return stopped_; }
  // Only while it is at speed.
  void stop();
  // Only while it is stopped. Gives the time at which it is at speed.
  Instant start();

  // `seek` and `transfer` are the head's work so far, with what it has begun and ends at `until`.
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
