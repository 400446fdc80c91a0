#pragma once

#include "core/clock.h"
#include "core/device.h"

namespace prostore {

// Follows what the drive is doing inside (thesis 2.2).
class DiskStateMonitor {
 public:
  DiskStateMonitor(const Clock& clock, const DriveInternals& drive)
      : clock_(clock), drive_(drive) {}

  void on_state(const DiskState& state) {
    busy_ = busy_time();
    since_ = clock_.now();
    state_ = state;
  }

  const DiskState& state() const { return state_; }
  const DriveInternals& drive() const { return drive_; }

  // How long the head has worked for commands and cached writes, in all.
  Duration busy_time() const {
    return state_.seeking_or_transferring ? busy_ + (clock_.now() - since_) : busy_;
  }

 private:
  const Clock& clock_;
  const DriveInternals& drive_;
  DiskState state_;
  Instant since_;
  Duration busy_{};
};

}  // namespace prostore
