#include "monitors/idle_predictor.h"

#include <cmath>
#include <vector>

namespace prostore {
namespace {

constexpr std::size_t kHistory = 64;
constexpr std::size_t kFewest = 4;  // Periods that make a forecast worth trusting.
constexpr std::size_t kFewestForSafety = 8;
// Without a forecast, this share of the time that has passed is taken to be safe.
constexpr int kUnprovenShare = 128;

}  // namespace

void IdlePredictor::add(Duration length) {
  if (lengths_.size() == kHistory) {
    lengths_.pop_front();
  }
  lengths_.push_back(length);
}

IdleForecast IdlePredictor::forecast(Duration elapsed) const {
  std::vector<Duration> rests;
  Duration outlasted{};
  for (const Duration length : lengths_) {
    if (length >= elapsed) {
      rests.push_back(length - elapsed);
    } else {
      outlasted = std::max(outlasted, length);
    }
  }
  // If this period has outlasted nearly all others, the next request may be just a little late. The
  // budget therefore grows slowly, and stays small.
  const Duration wary = std::min((elapsed - outlasted) / 2, kSmallPiece * 2);
  const Duration unproven = std::min(wary, elapsed / kUnprovenShare);
  if (rests.empty()) {
    return {elapsed - outlasted, wary, unproven};
  }
  std::ranges::sort(rests);
  const Duration median = rests[(rests.size() - 1) / 2];
  const Duration least = rests.size() < kFewest ? std::min(rests.front(), wary) : rests.front();
  // The shortest of some random lengths says little of the next, so it counts only as far as the
  // others agree with it.
  const Duration upper_quartile = rests[rests.size() * 3 / 4];
  const double agreement =
      upper_quartile == 0s ? 0 : to_seconds(least) / to_seconds(upper_quartile);
  return {median, std::max(least, std::min(median, kSmallPiece)),
          rests.size() < kFewestForSafety ? std::min(least, unproven)
                                          : scaled(least, std::pow(agreement, 3))};
}

}  // namespace prostore
