#pragma once

#include <deque>

#include "core/extent_map.h"
#include "lab/analytic/spread.h"

namespace prostore::model {

// PARAID's gear, what each gear lacks, and the disks' time at rest (thesis 7.3.4.2). An array
// without gears stays in its only one. The setup must outlive it.
class Gearbox {
 public:
  explicit Gearbox(const Setup& setup);

  int spinning() const { return sizes_[gear_]; }
  int shifts_up() const { return shifts_up_; }
  int shifts_down() const { return shifts_down_; }
  Bytes copied() const { return copied_; }

  // When it next looks at the utilization, or a spin-up ends.
  Duration next_event() const { return std::min(next_look_, at_speed_); }
  // `busy` is the sum of the disks' busy times up to that event.
  void on_event(Duration busy);
  // No disk has any work before this time, so the looks that could change nothing are skipped.
  void rest_until(Duration time);

  void on_write(const Piece& column);

  // After a shift, the new gear's stale data comes from the gear of `source` disks.
  bool copying() const { return previous_ != gear_; }
  int source() const { return sizes_[previous_]; }
  // The next part of a column to copy. Without one, the shift ends at `now`.
  std::optional<Piece> next_copy(Duration now);

  // The spin-ups and the standby, and the time of both, up to the end of the run.
  Energy at_rest(Duration end, Duration& time) const;

 private:
  struct Rest {
    int disks;
    Duration from;
    Duration to = Duration::max();  // When the spin-up starts.
  };

  int top() const { return static_cast<int>(sizes_.size()) - 1; }
  // A gear that spins a column's disk uses the native copy, which is the top gear's.
  int copy_of(int column, int gear) const { return column < sizes_[gear] ? top() : gear; }
  void decide(Duration now);
  void engage(int gear, Duration now);

  const Setup& setup_;
  std::vector<int> sizes_;
  int gear_;
  int previous_;
  Duration step_;
  Duration next_look_;
  Duration at_speed_ = Duration::max();
  std::deque<Duration> samples_{Duration{}};         // Of the busy time, a step apart.
  std::vector<std::vector<ExtentMap<bool>>> stale_;  // By column, then by gear.
  std::vector<std::vector<Rest>> rests_;             // Of the disks that each gear adds.
  int shifts_up_ = 0;
  int shifts_down_ = 0;
  Bytes copied_;
};

}  // namespace prostore::model
