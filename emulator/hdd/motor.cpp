#include "emulator/hdd/motor.h"

namespace prostore {

void Motor::stop() {
  at_speed_ += clock_.now() - since_;
  since_ = clock_.now();
  stopped_ = true;
}

Instant Motor::start() {
  standby_ += clock_.now() - since_;
  since_ = clock_.now() + power_.spin_up_time;
  stopped_ = false;
  ++spin_ups_;
  return since_;
}

Energy Motor::energy(Duration seek, Duration transfer, Instant until) const {
  const Duration lately = std::max(clock_.now(), until) - since_;
  const Duration standby = standby_ + (stopped_ ? lately : 0s);
  const Duration at_speed = at_speed_ + (stopped_ ? 0s : std::max(lately, Duration{}));
  const Duration spinning_up = power_.spin_up_time * spin_ups_ + std::min(lately, Duration{});
  return {.seek_joules = power_.seek * to_seconds(seek),
          .transfer_joules = power_.transfer * to_seconds(transfer),
          .idle_joules = power_.idle * to_seconds(std::max(at_speed - seek - transfer, Duration{})),
          .standby_joules = power_.standby * to_seconds(standby),
          .spin_up_joules = power_.spin_up * to_seconds(spinning_up),
          .spin_ups = spin_ups_,
          .standby = standby};
}

}  // namespace prostore
