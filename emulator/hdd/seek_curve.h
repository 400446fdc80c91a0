#pragma once

#include <utility>
#include <vector>

#include "core/units.h"

namespace prostore {

struct SeekPoint {
  int distance;  // In cylinders.
  Duration time;
};

// A measured curve or, without one, a data sheet's three figures.
struct SeekTimes {
  Duration single{};
  Duration average{};
  Duration full{};
  std::vector<SeekPoint> points;  // By distance.

  // The least and greatest average for which longer seeks never take less time.
  std::pair<Duration, Duration> possible_averages() const;
};

// Seek time by distance. Between measured points it is a line, and past the last it keeps the slope
// of the curve's last quarter.
//
// From three figures, it blends the square root that an accelerating arm follows with the line that
// a coasting one does.
class SeekCurve {
 public:
  SeekCurve(SeekTimes times, int cylinders);

  Duration time(int distance) const;
  // Between two random cylinders.
  Duration mean() const;
  // The measured points, or else enough to draw the curve.
  std::vector<SeekPoint> points() const;

 private:
  Duration interpolate(int distance) const;

  SeekTimes times_;
  int cylinders_;
  double root_weight_;
  double per_cylinder_;
};

}  // namespace prostore
