#pragma once

#include "core/request.h"
#include "emulator/hdd/geometry.h"
#include "emulator/hdd/seek_curve.h"

namespace prostore {

// What the head is asked to do with consecutive sectors.
struct HeadAccess {
  Extent extent;
  Op op = Op::kRead;
  Instant start;     // The arm may move from this time.
  Instant earliest;  // No sector is transferred before this time.
  // The head stops after the last sector that it finishes by this time.
  Instant deadline = Instant::max();
  bool zero_latency = false;  // It takes a track's sectors in the order that they pass.
};

// The outcome and timing of a HeadAccess.
struct Sweep {
  Lba reached;  // The first sector that was not transferred.
  Instant end;
  Duration seek{};  // With head switches and settling.
  Duration rotation{};
  Duration transfer{};

  Sectors swept;
  // How many earlier sectors of the first track passed under the head while it waited.
  Sectors passed;
  Instant first_done;  // When the first sector was finished.
  Sectors last_run;    // The sectors after the last break in the transfer, such as a track switch.
  Instant last_run_first_done;
  Duration last_break{};

  Duration duration() const { return seek + rotation + transfer; }
};

// The arm and the spindle. The platters' angle is a function of the time alone.
class Mechanics {
 public:
  // Where the head is, for trying a sweep and taking it back.
  struct Pose {
    Track head;
    Lba last_sector;
  };

  explicit Mechanics(const HddProfile& profile);

  const Geometry& geometry() const { return geometry_; }
  const SeekCurve& seek_curve() const { return seek_curve_; }
  Track head() const { return head_; }
  Lba last_sector() const { return last_sector_; }
  Pose pose() const { return {head_, last_sector_}; }
  void restore(Pose pose) {
    head_ = pose.head;
    last_sector_ = pose.last_sector;
  }
  Duration sector_time(const Location& place) const { return rotation_ / place.track_sectors; }

  // How long after `start` the head could begin to read or write `target`.
  Duration positioning_time(const Location& target, Op op, Instant start) const;

  // Performs the access, and leaves the head where it ends. If the deadline cuts a sweep short,
  // resuming it from `reached` at `end` gives the same timing as never stopping.
  Sweep sweep(const HeadAccess& access);
  // Moves the head to the track of `lba`, and transfers nothing.
  Sweep seek(Lba lba, Instant start);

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
  Duration inward_extra_;
  Duration outward_extra_;
  Duration write_settle_;
  Track head_;
  Lba last_sector_;
};

}  // namespace prostore
