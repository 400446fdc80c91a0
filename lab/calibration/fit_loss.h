#pragma once

#include <vector>

#include "lab/calibration/measured_trace.h"

namespace prostore {

// How badly a profile explains a trace; `fit` makes it small.
//
// The demerit alone would let one error hide another, say quick reads and slow writes. So requests
// are also compared in groups that share their causes: the kind of request, the kind before it, and
// the distance between them. The error request by request adds what the order of times knows.
class FitLoss {
 public:
  // `shift_think_times` is as in Spindle.
  FitLoss(const HddProfile& profile, const MeasuredTrace& trace, bool shift_think_times);

  // In seconds.
  double operator()(const HddProfile& profile) const;

 private:
  using Seconds = std::vector<float>;

  // A distribution, within each group and as a whole.
  struct Sorted {
    Seconds groups;
    Seconds whole;
  };

  Sorted sort(std::span<const Duration> times) const;

  const MeasuredTrace& trace_;
  // The first is the truest. Where the replay cannot keep step with the real platters, a second
  // meets other angles, and the mean of the two has less chance in it.
  std::vector<std::vector<Stimulus>> timelines_;
  std::vector<std::size_t> by_group_;    // Indices of requests.
  std::vector<std::size_t> group_ends_;  // In `by_group_`.
  Sorted measured_;
};

}  // namespace prostore
