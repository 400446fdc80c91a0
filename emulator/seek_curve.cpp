#include "emulator/seek_curve.h"

#include <cmath>

namespace prostore {
namespace {

// Means of x and of its square root, for the distance x between two uniform points of [0, 1].
constexpr double kMeanDistance = 1.0 / 3;
constexpr double kMeanRoot = 8.0 / 15;
// Past this weight, w sqrt(x) + (1 - w) x falls before x reaches 1.
constexpr double kMaxRootWeight = 2;

double root_weight(Duration above_single, Duration span) {
  if (span == Duration{}) {
    return 0;
  }
  const double mean = to_seconds(above_single) / to_seconds(span);
  return (mean - kMeanDistance) / (kMeanRoot - kMeanDistance);
}

}  // namespace

SeekCurve::SeekCurve(Duration single, Duration average, Duration full, int cylinders)
    : single_(single),
      span_(full - single),
      root_weight_(root_weight(average - single, span_)),
      per_cylinder_(1.0 / std::max(cylinders - 2, 1)) {}

std::pair<Duration, Duration> SeekCurve::possible_averages(Duration single, Duration full) {
  const double highest = kMeanDistance + kMaxRootWeight * (kMeanRoot - kMeanDistance);
  return {single + scaled(full - single, kMeanDistance), single + scaled(full - single, highest)};
}

Duration SeekCurve::time(int distance) const {
  if (distance == 0) {
    return {};
  }
  const double stroke = (distance - 1) * per_cylinder_;
  return single_ + scaled(span_, root_weight_ * std::sqrt(stroke) + (1 - root_weight_) * stroke);
}

}  // namespace prostore
