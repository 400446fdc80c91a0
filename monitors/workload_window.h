#pragma once

#include <bitset>

#include "core/clock.h"
#include "core/request.h"

namespace prostore {

// The measures by which the thesis describes a workload.
struct WorkloadSummary {
  double requests_per_second = 0;
  double read_fraction = 0;
  double sequential_fraction = 0;
  Bytes working_set;  // Estimates the total size of the 1 MiB regions in which requests began.
};

// Summarizes demand over fixed windows of time, in constant memory.
class WorkloadWindow {
 public:
  static constexpr Duration kLength = 5s;

  explicit WorkloadWindow(const Clock& clock) : clock_(clock) {}

  void add(const Request& request, bool sequential);

  // Describes the last complete window. All values are zero if that had no requests.
  WorkloadSummary summary() const;

 private:
  static constexpr int kRegionBits = 16;

  struct Counts {
    std::int64_t number = 0;
    std::int64_t requests = 0;
    std::int64_t reads = 0;
    std::int64_t sequential = 0;
    std::bitset<1 << kRegionBits> region_hashes;
  };

  std::int64_t present_number() const { return clock_.now().time_since_epoch() / kLength; }

  const Clock& clock_;
  Counts latest_;
  Counts earlier_;
};

}  // namespace prostore
