#pragma once

#include <optional>

#include "lab/calibration/measured_trace.h"

namespace prostore {

// Two accesses to nearby sectors end a whole number of rotations apart, plus the angle between
// them. That holds whatever the seeks and overheads are, and gives the speed far more exactly than
// the service times do.
struct Spindle {
  double rpm;
  // The rotations add up only if each think time is moved to the request before.
  bool think_times_shifted;
};

// None if the trace's times do not follow a spindle.
std::optional<Spindle> find_spindle(const HddProfile& profile, const MeasuredTrace& trace);

}  // namespace prostore
