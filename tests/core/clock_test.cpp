#include "core/clock.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

TEST(Clock, ATimerSeesItsDeadlineHoweverLateTheClockIsAdvanced) {
  Clock clock;
  Instant seen;
  Timer timer(clock, [&] { seen = clock.now(); });
  timer.start_after(3ms);
  clock.advance_by(1s);
  EXPECT_EQ(seen, Instant{3ms});
  EXPECT_EQ(clock.now(), Instant{1s});
}

TEST(Clock, FiresByDeadlineThenInStartingOrder) {
  Clock clock;
  std::string order;
  Timer a(clock, [&] { order += 'a'; });
  Timer b(clock, [&] { order += 'b'; });
  Timer c(clock, [&] { order += 'c'; });
  b.start_after(2ms);
  a.start_after(2ms);
  c.start_after(1ms);
  clock.advance_by(2ms);
  EXPECT_EQ(order, "cba");
}

TEST(Clock, RestartingOrDestroyingATimerDropsItsDeadline) {
  Clock clock;
  Timer kept(clock, [] {});
  kept.start_after(1ms);
  kept.start_after(5ms);
  Timer(clock, [] { FAIL(); }).start_after(2ms);
  EXPECT_EQ(clock.next_deadline(), Instant{5ms});
  EXPECT_TRUE(clock.step());
  EXPECT_FALSE(clock.step());
}

TEST(Clock, NeverMovesBackwards) {
  Clock clock;
  clock.advance_by(1s);
  Timer timer(clock, [] {});
  timer.start_at(Instant{1ms});
  clock.step();
  clock.advance_to(Instant{2ms});
  EXPECT_EQ(clock.now(), Instant{1s});
}

}  // namespace
}  // namespace prostore
