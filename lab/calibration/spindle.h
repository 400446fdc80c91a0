#pragma once

#include <optional>

#include "lab/calibration/measured_trace.h"

namespace prostore {

// The rotation speed, as inferred from a trace.
//
// Two accesses to nearby sectors end a whole number of rotations apart, plus the angle between
// them. That holds whatever the seeks and overheads are, and gives the speed far more exactly than
// the service times do.
struct Spindle {
  double rpm;
  // True if the completions fit the rotation only when each think time is moved to the previous
  // request.
  bool think_times_shifted;
};

// Returns nullopt if no rotation speed explains the trace's completion times.
std::optional<Spindle> find_spindle(const HddProfile& profile, const MeasuredTrace& trace);

}  // namespace prostore
