#pragma once

#include "lab/replay/target.h"

namespace prostore::replay {

// The delays that this machine adds to a request, as in CaR's system calibration (thesis 6.5). Both
// are zero on a virtual clock.
struct Calibration {
  // The time of one call that issues a request. Requests that are due closer together than this are
  // batched into one call.
  Duration issue_cost{};
  // A sleep may overrun by this much, so the end of each wait is spent polling.
  Duration wake_margin{};
};

// Measures the delays with reads of zero length, which do not disturb the storage's caches. Throws
// Failure.
Calibration calibrate(Target& target);

}  // namespace prostore::replay
