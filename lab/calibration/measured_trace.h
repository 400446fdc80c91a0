#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/request.h"
#include "emulator/hdd/hdd_profile.h"
#include "lab/traces/trace_reader.h"

namespace prostore {

// A request that a real drive served. Its measured time is stored separately, so that the model
// cannot see it.
struct TracedRequest {
  Op op;
  Extent extent;
  // When the request is issued: counted from the previous completion in a closed loop, and from the
  // trace's start in an open loop.
  Duration delay;
};

// The requests that one real drive served, and the time that it took for each.
struct MeasuredTrace {
  bool closed_loop = false;
  std::vector<TracedRequest> requests;
  std::vector<Duration> measured;
  std::vector<std::string> notes;  // The trace reader's warnings, to show to the user.
};

// Reads a whole trace into memory. Set `think_first` for a closed-loop trace whose lines give the
// think time before their request, rather than after it. Throws InputError, also if the trace has
// no measured times, has several devices, or runs past the drive's end.
MeasuredTrace load_measured_trace(const std::string& path, const TraceOptions& options,
                                  const HddProfile& profile, bool think_first);

// Replays the requests on a newly created model of the drive, and returns each one's time from
// arrival to completion.
std::vector<Duration> service_times(const HddProfile& profile,
                                    std::span<const TracedRequest> requests, bool closed_loop);

}  // namespace prostore
