#pragma once

#include "core/clock.h"
#include "emulator/array/space.h"

namespace prostore::arrays {

// A piece of a background copy. Its bytes move in one step between its reads and its writes, from
// what the sources hold then, so no write of a client can fall in between.
struct CopyStep {
  static constexpr Sectors kLongest = to_sectors(1_MiB);

  Done fetched;
  Done stored;
};

// Runs the steps of a copy so that each one's reads overlap the writes of the one before.
class Copier {
 public:
  struct Job {
    std::function<Sectors(const CopyStep&)> start_step;    // Its length. Zero: none was left.
    Done on_finished;                                      // None is left, and none is under way.
    std::function<Bytes()> rate = [] { return Bytes{}; };  // A second. Zero: no cap.
  };

  Copier(Clock& clock, Job job)
      : clock_(clock), job_(std::move(job)), timer_(clock, [this] { go_on(); }) {}

  // Looks for work, from a timer. Call it also when the rate changes.
  void run();
  Bytes copied() const { return to_bytes(copied_); }

 private:
  void go_on();

  Clock& clock_;
  Job job_;
  Timer timer_;
  Instant last_start_;
  Sectors last_length_;
  bool fetching_ = false;
  int under_way_ = 0;
  Sectors copied_;
};

}  // namespace prostore::arrays
