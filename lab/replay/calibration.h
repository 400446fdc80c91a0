#pragma once

#include "lab/replay/target.h"

namespace prostore::replay {

// CaR's system calibration (thesis 6.5): what this machine adds to a request's time. Both are zero
// on a virtual clock.
struct Calibration {
  // Of one call that issues a request. Requests that are closer than this go in one call.
  Duration issue_cost{};
  // A sleep may overrun by this much, so the last of each wait is spent polling.
  Duration wake_margin{};
};

// It uses empty reads, which leave the storage's caches as they are. Throws Failure.
Calibration calibrate(Target& target);

}  // namespace prostore::replay
