#pragma once

#include <array>
#include <functional>

#include "lab/replay/accuracy.h"
#include "lab/replay/calibration.h"

namespace prostore::replay {

// Requests of one kind. The bytes and latencies are of those that completed.
struct Served {
  std::int64_t issued = 0;
  Bytes bytes;
  Histogram latency;
};

struct Outcome {
  Calibration calibration;
  Duration wall{};  // From the start to the last completion, or to now while it runs.
  std::array<Served, 4> by_op;
  std::int64_t calls = 0;     // That issued requests; fewer than those where they were batched.
  bool filled_queue = false;  // A request was due while the depth was used up.
  bool starved = false;       // It had to wait for the trace.
  bool stopped = false;       // By the caller, before the trace ended.
  Accuracy accuracy;

  const Served& of(Op op) const { return by_op[static_cast<std::size_t>(op)]; }
};

// Called about ten times a second, when that delays nothing if possible. False stops the replay.
using OnProgress = std::function<bool(const Outcome& so_far)>;

// CaR's batching module and request dispatcher (thesis 6.5). Whatever ends it, it first waits for
// every request that it has issued. Throws InputError or Failure.
Outcome dispatch(Steps& steps, Target& target, const Pace& pace, const OnProgress& on_progress);

}  // namespace prostore::replay
