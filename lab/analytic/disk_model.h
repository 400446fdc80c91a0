// The analytic model's equations for one disk. docs/arrays.md sets them out.
#pragma once

#include <deque>

#include "emulator/hdd/geometry.h"
#include "lab/analytic/address_map.h"

namespace prostore::model {

// A first-come, first-served queue with one server (Lindley's recursion).
class Queue {
 public:
  // Returns how many jobs are unfinished at `arrival`, and forgets those that have finished.
  int ahead_at(Duration arrival);
  // Adds a job that needs `work`. Returns the time from its arrival to its completion.
  Duration take(Duration arrival, Duration work);
  Duration free_at() const { return free_at_; }

 private:
  std::deque<Duration> ends_;
  Duration free_at_{};
};

// The parts of a command's expected service time.
struct Cost {
  Duration overhead{};
  Duration seek{};
  Duration transfer{};  // Includes the rotational delay.

  Duration busy() const { return seek + transfer; }
  Duration total() const { return overhead + busy(); }
  Cost& operator+=(const Cost& other);
};

// Computes the expected service time of a command on a drive. The profile must outlive this object.
class Timing {
 public:
  explicit Timing(const HddProfile& drive);

  // Returns the cost of `piece` when the disk serves it right after `previous`. `ahead` is the
  // number of commands that are unfinished when `piece` arrives.
  Cost cost(const Piece& piece, const Piece& previous, int ahead = 0) const;

 private:
  Cost position(int distance, Duration settle, double queued) const;

  const HddProfile& drive_;
  Geometry geometry_;
  SeekCurve seeks_;
};

// Models one disk, a window at a time: `add` each of the window's commands, then call `settle`. The
// Timing must outlive this object.
class DiskModel {
 public:
  explicit DiskModel(const Timing& timing) : timing_(&timing) {}

  // Adds a command to the current window. `job` is its index into the `times` of `settle`.
  void add(const Piece& piece, Duration arrival, std::size_t job);
  // An estimate of when the disk will have finished every command added so far.
  Duration horizon() const { return horizon_; }

  // Serves the window's commands in order of arrival, and returns their total service time. Raises
  // each job's entry in `times` to at least its latency on this disk, queueing included.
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
  Piece previous_{.kind = Piece::Kind::kWrite};  // The last command served.
  Queue queue_;
  Duration horizon_{};
  Cost spent_;
};

}  // namespace prostore::model
