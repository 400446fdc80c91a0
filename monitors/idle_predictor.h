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
  void add(Duration length);
  IdleForecast forecast(Duration elapsed) const;

 private:
  std::deque<Duration> lengths_;  // Oldest first.
};

}  // namespace prostore
