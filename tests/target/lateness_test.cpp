#include "target/lateness.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

// Gives the warnings for a command every 10 ms.
int warnings_in(Lateness& lateness, Instant start, Duration length, Duration each) {
  int warnings = 0;
  for (Instant now = start; now < start + length; now += 10ms) {
    warnings += lateness.add(now, each) ? 1 : 0;
  }
  return warnings;
}

TEST(Lateness, ASlightlyLateHostGetsNoWarning) {
  Lateness lateness(true);
  EXPECT_EQ(warnings_in(lateness, {}, 1min, 250us), 0);
  EXPECT_EQ(lateness.histogram().max(), 250us);
}

TEST(Lateness, AHostThatFallsBehindIsWarnedOfOnceAMinuteAndCountedEachSecond) {
  Lateness lateness(true);
  EXPECT_EQ(warnings_in(lateness, {}, 90s, 1ms), 2);
  EXPECT_EQ(lateness.bad_seconds(), 90);
}

TEST(Lateness, ADiskWithoutDelayIsNeverWarnedOf) {
  Lateness lateness(false);
  EXPECT_EQ(warnings_in(lateness, {}, 2s, 1s), 0);
}

}  // namespace
}  // namespace prostore
