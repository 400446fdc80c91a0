#pragma once

#include "core/request.h"
#include "emulator/geometry.h"
#include "emulator/seek_curve.h"

namespace prostore {

// One pass of the head over consecutive sectors.
struct Sweep {
  Lba reached;  // The first sector that was not transferred.
  Instant end;
  Duration seek{};  // With head switches and settling.
  Duration rotation{};
  Duration transfer{};
};

// The arm and the spindle. The platters' angle is a function of the time alone.
class Mechanics {
 public:
  explicit Mechanics(const Profile& profile);

  const Geometry& geometry() const { return geometry_; }
  const SeekCurve& seek_curve() const { return seek_curve_; }
  Track head() const { return head_; }

  // How long after `start` the head could begin to read or write `target`.
  Duration positioning_time(const Location& target, Op op, Instant start) const;

  // Moves the head over `extent`, stopping after the last sector that it finishes by `deadline`.
  // A sweep resumed from `reached` at `end` takes the same course as one that never stopped.
  Sweep sweep(Extent extent, Op op, Instant start, Instant deadline = Instant::max());

 private:
  Duration movement_time(Track target, Op op) const;
  Duration rotational_delay(const Location& target, Instant from) const;
  // When a slot's leading edge passes, after the index mark.
  Duration edge(std::int64_t slot, int track_sectors) const {
    return rotation_ * slot / track_sectors;
  }

  Geometry geometry_;
  SeekCurve seek_curve_;
  Duration rotation_;
  Duration head_switch_;
  Duration write_settle_;
  Track head_;
};

}  // namespace prostore
