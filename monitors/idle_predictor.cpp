#include "monitors/idle_predictor.h"

#include <vector>

namespace prostore {
namespace {

constexpr std::size_t kHistory = 64;
// When a period could end at any moment, no piece of work is safe. One of a few seeks delays the
// next request little, and is much more efficient than a single seek.
constexpr Duration kSmallPiece = 30ms;

}  // namespace

void IdlePredictor::add(Duration length) {
  if (lengths_.size() == kHistory) {
    lengths_.pop_front();
  }
  lengths_.push_back(length);
}

IdleForecast IdlePredictor::forecast(Duration elapsed) const {
  std::vector<Duration> rests;
  Duration longest{};
  for (const Duration length : lengths_) {
    longest = std::max(longest, length);
    if (length >= elapsed) {
      rests.push_back(length - elapsed);
    }
  }
  // A period that has outlasted all others may be just a little late, so trust in it grows slowly,
  // and never far.
  if (rests.empty()) {
    return {elapsed - longest, std::min((elapsed - longest) / 2, kSmallPiece * 2)};
  }
  std::ranges::sort(rests);
  const Duration median = rests[(rests.size() - 1) / 2];
  return {median, std::max(rests.front(), std::min(median, kSmallPiece))};
}

}  // namespace prostore
