#pragma once

#include "core/clock.h"
#include "emulator/array/space.h"

namespace prostore::arrays {

// The callbacks of one step of a background copy. A step's bytes move all at once between its reads
// and its writes, from what the sources hold then, so no client's write can fall in between.
struct CopyStep {
  static constexpr Sectors kLongest = to_sectors(1_MiB);

  Done fetched;  // Call when the step's reads have completed.
  Done stored;   // Call when the step's writes have completed.
};

// Runs the steps of a copy so that each one's reads overlap the writes of the one before.
class Copier {
 public:
  struct Job {
    // Starts a step and gives its length, or zero if nothing is left to copy.
    std::function<Sectors(const CopyStep&)> start_step;
    Done on_finished;  // Is called when nothing is left to copy and no step is under way.
    // Gives the cap in bytes a second, or zero for no cap.
    std::function<Bytes()> rate = [] { return Bytes{}; };
  };

  Copier(Clock& clock, Job job)
      : clock_(clock), job_(std::move(job)), timer_(clock, [this] { go_on(); }) {}

  // Starts or resumes the copy, from a timer. Call it also when the rate changes.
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
