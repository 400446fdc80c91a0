#pragma once

#include <vector>

#include "lab/calibration/measured_trace.h"

namespace prostore {

// The loss function that `fit` minimizes: how far a profile's service times are from a trace's.
//
// The demerit (see agreement.h) alone would let errors cancel, such as reads that are too fast and
// writes that are too slow. So the loss also compares distributions within groups of requests that
// have the same operation, the same preceding operation and a similar distance from it. A third
// term, the mean error of each request, catches what sorted distributions cannot show.
class FitLoss {
 public:
  // `profile` supplies the geometry by which requests are grouped. `trace` must outlive this
  // object. For `shift_think_times`, see Spindle::think_times_shifted.
  FitLoss(const HddProfile& profile, const MeasuredTrace& trace, bool shift_think_times);

  // Replays the trace on `profile`, and returns the loss in seconds.
  double operator()(const HddProfile& profile) const;

 private:
  using Seconds = std::vector<float>;

  // Service times, sorted within each group and sorted as a whole.
  struct Sorted {
    Seconds groups;
    Seconds whole;
  };

  Sorted sort(std::span<const Duration> times) const;

  const MeasuredTrace& trace_;
  // The request sequences to replay; the first is the closest to what really happened. With shifted
  // think times the replay cannot stay in phase with the real platters. A second sequence then
  // meets other angles, and averaging the two reduces the noise.
  std::vector<std::vector<TracedRequest>> timelines_;
  std::vector<std::size_t> by_group_;    // Indices of requests, group after group.
  std::vector<std::size_t> group_ends_;  // Where each group ends in `by_group_`.
  Sorted measured_;
};

}  // namespace prostore
