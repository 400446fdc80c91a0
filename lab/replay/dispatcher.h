#pragma once

#include <array>
#include <functional>

#include "lab/replay/accuracy.h"
#include "lab/replay/calibration.h"

namespace prostore::replay {

// Statistics for one kind of request. `bytes` and `latency` count only those that succeeded.
struct Served {
  std::int64_t issued = 0;
  Bytes bytes;
  Histogram latency;
};

// What happened in a replay, or has happened so far.
struct Outcome {
  Calibration calibration;
  // The time from the start to the last completion or, in a progress report, to now.
  Duration wall{};
  std::array<Served, 4> by_op;
  std::int64_t calls = 0;     // Calls that issued requests. One call may issue a batch.
  bool filled_queue = false;  // A request was delayed because the queue depth was used up.
  bool starved = false;       // The replay had to wait for the trace to be read.
  bool stopped = false;       // The caller stopped the replay before the trace ended.
  Accuracy accuracy;

  const Served& of(Op op) const { return by_op[static_cast<std::size_t>(op)]; }
};

// Called from within `dispatch` about ten times a second, if possible at a moment when no request
// is due. Returning false stops the replay.
using OnProgress = std::function<bool(const Outcome& so_far)>;

// Issues each step to the target when it is due, as CaR's batching module and request dispatcher do
// (thesis 6.5). Before it returns or throws, it waits for the requests that it has issued, unless
// that wait fails too. Throws InputError for a mistake in the trace, and Failure if a request
// fails.
Outcome dispatch(Steps& steps, Target& target, const Pace& pace, const OnProgress& on_progress);

}  // namespace prostore::replay
