#pragma once

#include <cmath>

#include "core/clock.h"

namespace prostore {

// Estimates the fraction of recent events that met some condition. The weight of an event decays
// exponentially, and the estimate falls to zero once events stop.
class RecentShare {
 public:
  explicit RecentShare(const Clock& clock) : clock_(clock) {}

  // Records `all` events, of which `matching` met the condition.
  void add(std::int64_t matching, std::int64_t all) {
    const double left = weight_left();
    matching_ = matching_ * left + double(matching);
    all_ = all_ * left + double(all);
    last_ = clock_.now();
  }

  double value() const {
    const double left = weight_left();
    return matching_ * left / std::max(all_ * left, kFewest);
  }

  // Whether enough recent events have been seen to say that less than `share` of them match.
  bool is_below(double share) const {
    return all_ * weight_left() >= kFewest && matching_ < all_ * share;
  }

 private:
  static constexpr Duration kHalfLife = 1s;
  static constexpr double kFewest = 16;  // Fewer events than this say little.

  double weight_left() const {
    return std::exp2(-to_seconds(clock_.now() - last_) / to_seconds(kHalfLife));
  }

  const Clock& clock_;
  Instant last_;
  double matching_ = 0;
  double all_ = 0;
};

}  // namespace prostore
