#pragma once

#include "core/clock.h"
#include "core/device.h"

namespace prostore {

// Follows what the device is doing inside (thesis 2.2). It answers for any device, with empty
// results for a capability that the device lacks.
class DiskStateMonitor {
 public:
  DiskStateMonitor(const Clock& clock, Device& device)
      : clock_(clock), device_(device), capabilities_(device.capabilities()) {}

  void on_state(const DiskState& state) {
    busy_ = busy_time();
    since_ = clock_.now();
    state_ = state;
  }

  const DiskState& state() const { return state_; }
  AccessCost typical_cost() const { return device_.typical_cost(); }
  bool offers_gaps() const { return capabilities_.gaps != nullptr; }

  // These two answer as Tracks does, and give empty results if the device has no tracks.
  Extent track_at(Lba lba) const {
    return capabilities_.tracks == nullptr ? Extent{} : capabilities_.tracks->track_at(lba);
  }
  std::span<const Extent> buffer_segments() const {
    return capabilities_.tracks == nullptr ? std::span<const Extent>()
                                           : capabilities_.tracks->buffer_segments();
  }

  // Gives how long the head has worked for commands and cached writes, in all.
  Duration busy_time() const {
    return state_.seeking_or_transferring ? busy_ + (clock_.now() - since_) : busy_;
  }

 private:
  const Clock& clock_;
  const Device& device_;
  Capabilities capabilities_;
  DiskState state_;
  Instant since_;
  Duration busy_{};
};

}  // namespace prostore
