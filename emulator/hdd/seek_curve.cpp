#include "emulator/hdd/seek_curve.h"

#include <cmath>

namespace prostore {
namespace {

// Means of x and of its square root, for the distance x between two uniform points of [0, 1].
constexpr double kMeanDistance = 1.0 / 3;
constexpr double kMeanRoot = 8.0 / 15;
// Past this weight, w sqrt(x) + (1 - w) x falls before x reaches 1.
constexpr double kMaxRootWeight = 2;
constexpr int kSamples = 64;

double root_weight(const SeekTimes& times) {
  if (times.full == times.single) {
    return 0;
  }
  const double mean =
      to_seconds(times.average - times.single) / to_seconds(times.full - times.single);
  return (mean - kMeanDistance) / (kMeanRoot - kMeanDistance);
}

Duration along(const SeekPoint& from, const SeekPoint& to, int distance) {
  if (from.distance == to.distance) {
    return to.time;
  }
  const double share = double(distance - from.distance) / (to.distance - from.distance);
  return from.time + scaled(to.time - from.time, share);
}

}  // namespace

std::pair<Duration, Duration> SeekTimes::possible_averages() const {
  const double highest = kMeanDistance + kMaxRootWeight * (kMeanRoot - kMeanDistance);
  return {single + scaled(full - single, kMeanDistance), single + scaled(full - single, highest)};
}

SeekCurve::SeekCurve(SeekTimes times, int cylinders)
    : times_(std::move(times)),
      cylinders_(cylinders),
      root_weight_(root_weight(times_)),
      per_cylinder_(1.0 / std::max(cylinders - 2, 1)) {}

Duration SeekCurve::time(int distance) const {
  if (distance == 0) {
    return {};
  }
  if (!times_.points.empty()) {
    return interpolate(distance);
  }
  const double stroke = (distance - 1) * per_cylinder_;
  return times_.single + scaled(times_.full - times_.single,
                                root_weight_ * std::sqrt(stroke) + (1 - root_weight_) * stroke);
}

Duration SeekCurve::interpolate(int distance) const {
  const std::vector<SeekPoint>& points = times_.points;
  const auto from = [&points](int least) {
    return std::ranges::lower_bound(points, least, {}, &SeekPoint::distance);
  };
  const auto above = from(distance);
  if (above == points.begin()) {
    return above->time;
  }
  if (above != points.end()) {
    return along(*std::prev(above), *above, distance);
  }
  const SeekPoint& last = points.back();
  const auto quarter =
      std::min(from(last.distance / 4 * 3), points.end() - (points.size() > 1 ? 2 : 1));
  return std::max(last.time, along(*quarter, last, distance));
}

Duration SeekCurve::mean() const {
  // The distance's distribution function is 1 - (1 - x)^2, and these are its quantiles.
  constexpr int kQuantiles = 4096;
  Duration total{};
  for (int index = 0; index < kQuantiles; ++index) {
    const double stroke = 1 - std::sqrt(1 - (index + 0.5) / kQuantiles);
    total += time(static_cast<int>(std::lround(stroke * (cylinders_ - 1))));
  }
  return total / kQuantiles;
}

std::vector<SeekPoint> SeekCurve::points() const {
  std::vector<SeekPoint> points = times_.points;
  for (int sample = 0; times_.points.empty() && sample <= kSamples; ++sample) {
    const double root = double(sample) / kSamples;
    const int distance =
        1 + static_cast<int>(std::lround(root * root * std::max(cylinders_ - 2, 0)));
    if (points.empty() || distance > points.back().distance) {
      points.push_back({distance, time(distance)});
    }
  }
  return points;
}

}  // namespace prostore
