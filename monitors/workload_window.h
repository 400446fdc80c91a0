#pragma once

#include <bitset>

#include "core/clock.h"
#include "core/request.h"

namespace prostore {

// The axes on which the thesis describes a workload.
struct WorkloadSummary {
  double requests_per_second = 0;
  double read_fraction = 0;
  double sequential_fraction = 0;
  Bytes working_set;  // An estimate of the 1 MiB regions in which requests began.
};

// Describes the demand of the last whole window, in constant memory.
class WorkloadWindow {
 public:
  static constexpr Duration kLength = 5s;

  explicit WorkloadWindow(const Clock& clock) : clock_(clock) {}

  void add(const Request& request, bool sequential);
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
