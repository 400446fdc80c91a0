#include "scheduler/cost_estimate.h"

#include <cmath>

namespace prostore {
namespace {

// How far a whole window moves the estimates; a shorter one moves them less.
constexpr double kGain = 0.5;
constexpr Duration kWindow = 100ms;
constexpr double kLeastCost = 1e-6;
constexpr double kMostCost = 10;

double mebibytes(Bytes bytes) { return double(bytes.count()) / double((1_MiB).count()); }

}  // namespace

Duration CostEstimate::of(Work work) const {
  return scaled(
      1s, double(work.seeks) * seconds_a_seek_ + mebibytes(work.sequential) * seconds_a_mebibyte_);
}

void CostEstimate::learn(Work done, Duration busy) {
  const double expected = to_seconds(of(done));
  if (expected == 0) {
    return;
  }
  const double measured = to_seconds(busy);
  const double gain = kGain * std::min(1.0, std::max(measured, expected) / to_seconds(kWindow));
  const double step = gain * (measured / expected - 1);
  const double random_part = double(done.seeks) * seconds_a_seek_ / expected;
  const auto move = [step](double& cost, double part) {
    cost = std::clamp(cost * (1 + step * part), kLeastCost, kMostCost);
  };
  move(seconds_a_seek_, random_part);
  move(seconds_a_mebibyte_, 1 - random_part);
}

}  // namespace prostore
