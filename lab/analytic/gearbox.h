#pragma once

#include <deque>

#include "core/extent_map.h"
#include "lab/analytic/address_map.h"

namespace prostore::model {

// Models PARAID's gear shifts (thesis 7.3.4.2). It tracks the current gear, the data that is stale
// in each gear, and the time that disks spend in standby. An array without gears never shifts. The
// Setup must outlive this object.
class Gearbox {
 public:
  explicit Gearbox(const Setup& setup);

  int spinning() const { return sizes_[gear_]; }
  int shifts_up() const { return shifts_up_; }
  int shifts_down() const { return shifts_down_; }
  Bytes copied() const { return copied_; }

  // The time of the next utilization check or of the end of a spin-up, whichever comes first.
  Duration next_event() const { return std::min(next_look_, at_speed_); }
  // Handles the event at `next_event()`, which may shift gears. `busy` is the sum of all disks'
  // busy times up to that event.
  void on_event(Duration busy);
  // Tells the gearbox that no disk has work before `time`, so that it can skip the utilization
  // checks that could change nothing.
  void rest_until(Duration time);

  // Marks the written extent as fresh in the current gear's copy, and as stale in the other copies.
  void on_write(const Piece& column);

  // True after a shift, while the new gear's stale data is being copied from the previous gear.
  // `source()` is the number of disks in that previous gear.
  bool copying() const { return previous_ != gear_; }
  int source() const { return sizes_[previous_]; }
  // Returns the next stale piece to copy, and marks it as fresh. If nothing is stale, it completes
  // the shift at `now` and returns nullopt.
  std::optional<Piece> next_copy(Duration now);

  // Returns the energy of standby and of spin-ups up to `end`. Sets `time` to the time spent in
  // those two states, summed over the disks.
  Energy at_rest(Duration end, Duration& time) const;

 private:
  struct Rest {
    int disks;
    Duration from;
    Duration to = Duration::max();  // When the spin-up starts.
  };

  int top() const { return static_cast<int>(sizes_.size()) - 1; }
  // Returns the gear whose copy of `column` is used in `gear`. While the column's own disk spins,
  // that is the native copy, which belongs to the top gear.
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
  std::deque<Duration> samples_{Duration{}};         // The total busy time, sampled every `step_`.
  std::vector<std::vector<ExtentMap<bool>>> stale_;  // By column, then by gear.
  std::vector<std::vector<Rest>> rests_;  // By gear: the standby of the disks that it adds.
  int shifts_up_ = 0;
  int shifts_down_ = 0;
  Bytes copied_;
};

}  // namespace prostore::model
