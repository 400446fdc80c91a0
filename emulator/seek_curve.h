#pragma once

#include <utility>

#include "core/units.h"

namespace prostore {

// Seek time by distance. An arm that only accelerates and brakes takes time in the square root of
// the distance, and one that coasts takes linear time; the curve is the blend of the two that
// meets a drive's single-cylinder, average and full-stroke times.
class SeekCurve {
 public:
  // `average` must lie within `possible_averages`.
  SeekCurve(Duration single, Duration average, Duration full, int cylinders);

  // The least and greatest average for which longer seeks never take less time.
  static std::pair<Duration, Duration> possible_averages(Duration single, Duration full);

  Duration time(int distance) const;

 private:
  Duration single_;
  Duration span_;  // Full stroke less single cylinder.
  double root_weight_;
  double per_cylinder_;
};

}  // namespace prostore
