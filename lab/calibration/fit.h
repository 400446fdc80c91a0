#pragma once

#include <optional>

#include "lab/calibration/measured_trace.h"
#include "lab/calibration/spindle.h"

namespace prostore {

inline constexpr std::size_t kFewestRequestsToFit = 200;
inline constexpr std::size_t kMostRequestsToFit = 20'000;

struct Fit {
  struct Change {
    std::string key;
    std::string before;
    std::string after;
  };

  HddProfile profile;  // Values that changed have the basis `fitted`.
  std::optional<Spindle> spindle;
  std::vector<Change> changes;
};

// Calibrates the speed, skews, seeks, overheads, bus and buffer policies to the start of a trace,
// keeping the zones. The same input gives the same profile. Throws InputError if the trace is too
// short.
Fit fit(const HddProfile& profile, MeasuredTrace trace);

}  // namespace prostore
