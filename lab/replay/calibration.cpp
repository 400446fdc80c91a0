#include "lab/replay/calibration.h"

#include <array>

#include "core/histogram.h"

namespace prostore::replay {
namespace {

constexpr int kTrials = 32;
constexpr Duration kTrialSleep = 500us;
// Wake-ups have a long tail, which a few trials do not show.
constexpr int kSafetyFactor = 4;
constexpr Duration kLeastMargin = 300us;
constexpr Duration kLargestMargin = 5ms;

}  // namespace

Calibration calibrate(Target& target) {
  Histogram costs;
  Histogram overruns;
  std::vector<Io*> completed;
  for (int trial = 0; trial < kTrials; ++trial) {
    Io probe;
    const Instant before = target.now();
    target.submit(std::array{&probe});
    costs.add(target.now() - before);
    for (completed.clear(); completed.empty();) {
      target.collect(target.now() + 1s, completed);
    }
    const Instant alarm = target.now() + kTrialSleep;
    while (target.now() < alarm) {
      target.collect(alarm, completed);
    }
    overruns.add(target.now() - alarm);
  }
  return {.issue_cost = costs.percentile(50),
          .wake_margin = overruns.max() == 0ns ? 0ns
                                               : std::clamp(overruns.percentile(90) * kSafetyFactor,
                                                            kLeastMargin, kLargestMargin)};
}

}  // namespace prostore::replay
