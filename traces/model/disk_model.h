// The equations of one disk. docs/model.md sets them out.
#pragma once

#include "emulator/geometry.h"
#include "traces/model/spread.h"

namespace prostore::model {

// A server that takes a window's jobs as equally long and evenly spaced (thesis equation 2).
class Queue {
 public:
  struct Load {
    std::int64_t jobs = 0;
    Duration work{};
    Duration first = Duration::max();  // Arrivals.
    Duration last{};

    void add(Duration arrival, Duration time);
  };

  // The mean of the jobs' waits.
  Duration wait(const Load& load) const;
  void take(const Load& load);
  Duration free_at() const { return free_at_; }

 private:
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
  explicit Timing(const Profile& drive);

  // `queued` counts the commands that the drive can choose from, this one included.
  Cost cost(const Piece& piece, const Piece& previous, double queued = 1) const;
  int deepest_queue() const;

 private:
  Cost position(int distance, Duration settle, double queued) const;

  const Profile& drive_;
  Geometry geometry_;
  SeekCurve seeks_;
};

// One disk, a window at a time. The timing must outlive it.
class DiskModel {
 public:
  explicit DiskModel(const Timing& timing) : timing_(&timing) {}

  // Pieces with the same `job` must be added together, and count as one arrival.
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
    Cost cost;
  };

  Queue::Load price(double queued);

  const Timing* timing_;
  std::vector<Command> commands_;
  Piece previous_{.kind = Piece::Kind::kWrite};  // The last of the windows before.
  Queue queue_;
  Duration horizon_{};
  Cost spent_;
};

}  // namespace prostore::model
