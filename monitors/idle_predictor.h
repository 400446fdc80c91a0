#pragma once

#include <deque>

#include "core/units.h"

namespace prostore {

struct IdleForecast {
  Duration remaining;  // As likely to be too short as too long.
  Duration budget;     // How long one piece of background work should take at most.
};

// Predicts the rest of an idle period from the recent ones that lasted at least as long. That is
// exact for a periodic workload, and makes no assumption about any other.
class IdlePredictor {
 public:
  // When a period could end at any moment, no piece of work is safe. One of a few seeks delays the
  // next request little, and is much more efficient than a single seek.
  static constexpr Duration kSmallPiece = 30ms;

  void add(Duration length);
  IdleForecast forecast(Duration elapsed) const;

 private:
  std::deque<Duration> lengths_;  // Oldest first.
};

}  // namespace prostore
