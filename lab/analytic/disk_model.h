// The equations of one disk. docs/model.md sets them out.
#pragma once

#include <deque>

#include "emulator/hdd/geometry.h"
#include "lab/analytic/spread.h"

namespace prostore::model {

// A server that takes jobs in the order in which they are given (Lindley's recursion).
class Queue {
 public:
  // How many jobs are unfinished at `arrival`. It forgets the others.
  int ahead_at(Duration arrival);
  // Gives the time from the job's arrival to its end.
  Duration take(Duration arrival, Duration work);
  Duration free_at() const { return free_at_; }

 private:
  std::deque<Duration> ends_;
  Duration free_at_{};
};

struct Cost {
  Duration overhead{};
  Duration seek{};
  Duration transfer{};  // With the wait for the first sector.

  Duration busy() const { return seek + transfer; }
  Duration total() const { return overhead + busy(); }
  Cost& operator+=(const Cost& other);
};

// The expected time of a piece. The profile must outlive it.
class Timing {
 public:
  explicit Timing(const HddProfile& drive);

  // `ahead` counts the commands that are unfinished when it arrives.
  Cost cost(const Piece& piece, const Piece& previous, int ahead = 0) const;

 private:
  Cost position(int distance, Duration settle, double queued) const;

  const HddProfile& drive_;
  Geometry geometry_;
  SeekCurve seeks_;
};

// One disk, a window at a time. The timing must outlive it.
class DiskModel {
 public:
  explicit DiskModel(const Timing& timing) : timing_(&timing) {}

  void add(const Piece& piece, Duration arrival, std::size_t job);
  // Roughly when it will have done all that was added.
  Duration horizon() const { return horizon_; }

  // Closes the window, and gives its work. Raises each job's entry of `times` to what the job takes
  // on this disk, waiting included.
  Duration settle(std::vector<Duration>& times);

  const Cost& spent() const { return spent_; }
  Duration free_at() const { return queue_.free_at(); }

 private:
  struct Command {
    Piece piece;
    Duration arrival;
    std::size_t job;
  };

  const Timing* timing_;
  std::vector<Command> commands_;
  Piece previous_{.kind = Piece::Kind::kWrite};  // The last that was settled.
  Queue queue_;
  Duration horizon_{};
  Cost spent_;
};

}  // namespace prostore::model
