#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/request.h"
#include "emulator/hdd/hdd_profile.h"
#include "lab/traces/trace_reader.h"

namespace prostore {

// A request that a real drive served. The time that it took is kept apart, out of the model's
// sight.
struct Stimulus {
  Op op;
  Extent extent;
  Duration delay;  // From the completion of the one before or, in an open loop, from the start.
};

struct MeasuredTrace {
  bool closed_loop = false;
  std::vector<Stimulus> requests;
  std::vector<Duration> measured;
  std::vector<std::string> notes;  // From the reader, for the user.
};

// Some closed-loop traces give on each line the think time that came before its request, rather
// than after it; `think_first` reads them so. Throws InputError, also if the trace has no measured
// times, has several devices, or runs past the drive's end.
MeasuredTrace load_measured_trace(const std::string& path, const TraceOptions& options,
                                  const HddProfile& profile, bool think_first);

// The time that the model takes over each request, from a fresh drive.
std::vector<Duration> service_times(const HddProfile& profile, std::span<const Stimulus> requests,
                                    bool closed_loop);

}  // namespace prostore
