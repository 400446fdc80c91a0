#include "lab/sim/results/timeline.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

TEST(Timeline, StaysSmallAndLosesNoSpike) {
  Timeline timeline;
  for (int second = 0; second < 100'000; ++second) {
    timeline.add({1s * second, second % 10'000 == 777 ? 900ms : 5ms});
  }
  EXPECT_EQ(timeline.stride(), 64);
  EXPECT_EQ(timeline.samples().size(), 100'000 / 64 + 1U);
  EXPECT_EQ(std::ranges::count(timeline.samples(), 900ms, &Timeline::Sample::latency), 10);
  EXPECT_EQ(timeline.samples()[777 / 64].time, 777s);
}

}  // namespace
}  // namespace prostore
