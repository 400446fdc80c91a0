#pragma once

#include <deque>

#include "core/units.h"

namespace prostore {

struct IdleForecast {
  Duration remaining;  // The median estimate of how much longer the period will last.
  Duration budget;     // How long one piece of background work should take at most.
  Duration safe{};     // The period is very unlikely to end sooner than this.
};

// Predicts the rest of an idle period. It looks at recent periods that lasted at least as long, and
// gives the median of how much longer they went on. That is exact for a periodic workload, and
// assumes nothing about any other.
class IdlePredictor {
 public:
  // The budget when the period could end at any moment. Work of a few seeks delays the next request
  // only a little, and is much more efficient than a single seek.
  static constexpr Duration kSmallPiece = 30ms;

  // Records the length of an idle period that has ended.
  void add(Duration length);
  IdleForecast forecast(Duration elapsed) const;

 private:
  std::deque<Duration> lengths_;  // Oldest first.
};

}  // namespace prostore
