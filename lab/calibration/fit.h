#pragma once

#include <optional>

#include "lab/calibration/measured_trace.h"
#include "lab/calibration/spindle.h"

namespace prostore {

inline constexpr std::size_t kFewestRequestsToFit = 200;
inline constexpr std::size_t kMostRequestsToFit = 20'000;

// A profile that was fitted to a measured trace, and the list of values that changed.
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

// Adjusts the profile's speed, skews, seeks, overheads, bus rates and buffer policies to match the
// first kMostRequestsToFit requests of a trace. The zones' sizes do not change. The result is
// deterministic. Throws InputError if the trace has fewer than kFewestRequestsToFit requests.
Fit fit(const HddProfile& profile, MeasuredTrace trace);

}  // namespace prostore
