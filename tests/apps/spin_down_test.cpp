#include "tests/support/app_test.h"

namespace prostore {
namespace {

// The drive takes 15 s to spin up, which a standby of 44 s pays for.
struct SpinDownTest : AppTest {
  SpinDownTest() { engine.enable("spin-down", true); }

  void dirty(SimulatedShim& shim, Bytes offset = 1_MiB) {
    shim.cache().write(offset, page, [](std::error_code /*error*/) {});
  }
  bool asleep() const { return engine.disk_state().state().in_standby; }
  std::int64_t spin_ups() const { return engine.device().counters().energy->spin_ups; }

  Buffer page = filled(kPageSize, 5);
  SimulatedShim first{clock, engine, "first", 1, {.expiry = 10min}};
  SimulatedShim second{clock, engine, "second", 2, {.expiry = 10min}};
};

TEST_F(SpinDownTest, PullsEveryClientsDataJustBeforeItStops) {
  dirty(first);
  clock.advance_by(59s);
  dirty(second);
  EXPECT_EQ(count("spin-down", "pulls"), 0);
  EXPECT_FALSE(asleep());
  clock.advance_by(1500ms);
  EXPECT_TRUE(asleep());
  EXPECT_EQ(on_media(1_MiB), page);
  EXPECT_EQ(second.cache().unwritten(), Bytes{});
  clock.advance_by(24h);
  EXPECT_EQ(spin_ups(), 0);
}

TEST_F(SpinDownTest, WakesOnceInTimeForTheOldestDataAndTakesTheRestToo) {
  clock.advance_by(2min);
  dirty(first);
  clock.advance_by(5min);
  dirty(second);
  clock.advance_by(4min + 40s);
  EXPECT_TRUE(asleep());
  clock.advance_by(20s);
  EXPECT_TRUE(asleep());
  EXPECT_EQ(first.cache().unwritten() + second.cache().unwritten(), Bytes{});
  EXPECT_LT(first.cache().longest_dirty(), 10min);
  clock.advance_by(1h);
  EXPECT_EQ(spin_ups(), 1);
}

TEST_F(SpinDownTest, DemandPutsTheStopOff) {
  for (int index = 0; index < 5; ++index) {
    clock.advance_by(50s);
    read(plain, 10_MiB * index);
  }
  EXPECT_EQ(count("spin-down", "sleeps"), 0);
  clock.advance_by(61s);
  EXPECT_TRUE(asleep());
}

TEST_F(SpinDownTest, GoesAheadOfAShorterTimeoutOfTheDrive) {
  set("drive.power.standby-after", "10s");
  dirty(first);
  clock.advance_by(11s);
  EXPECT_TRUE(asleep());
  EXPECT_EQ(first.cache().unwritten(), Bytes{});
}

TEST_F(SpinDownTest, AfterASleepThatDidNotPayItStaysAwakeTwiceAsLong) {
  clock.advance_by(70s);
  read(plain, 1_MiB);
  clock.advance_by(119s);
  EXPECT_FALSE(asleep());
  clock.advance_by(2s);
  EXPECT_TRUE(asleep());
}

TEST_F(SpinDownTest, AFrozenClientOrOneThatNeverStopsWritingCannotKeepItAwake) {
  dirty(first);
  clock.advance_by(1s);
  first.freeze();
  for (int index = 0; index < 6500 && !asleep(); ++index) {
    dirty(second, 1_MiB * (index % 500));
    clock.advance_by(10ms);
  }
  EXPECT_TRUE(asleep());
}

TEST_F(SpinDownTest, OtherAppsLeaveASleepingDiskAlone) {
  engine.enable("flush", true);
  engine.enable("read-after-write", true);
  for (int second_of_run = 0; second_of_run < 500; ++second_of_run) {
    dirty(first, 1_MiB * second_of_run);
    clock.advance_by(1s);
  }
  EXPECT_TRUE(asleep());
  EXPECT_EQ(spin_ups(), 0);
}

TEST_F(SpinDownTest, ADiskInDemandIsNotPulledForExpiringData) {
  dirty(first);
  while (clock.now() < Instant{601s}) {
    read(plain, 1_MiB * (clock.now().time_since_epoch() / 1ms % 900));
    clock.advance_by(200ms);
  }
  EXPECT_EQ(count("spin-down", "pulls"), 0);
}

TEST_F(SpinDownTest, DisabledItLeavesTheDiskSpinning) {
  engine.enable("spin-down", false);
  clock.advance_by(1h);
  EXPECT_FALSE(asleep());
}

TEST(SpinDown, StopsAndStartsAnArrayButNotTheDisksThatAGearHasStopped) {
  Clock clock;
  Engine engine(clock, {.disk = "cheetah-10k7",
                        .array = {ArrayKind::kParaid, 4},
                        .tunables = {{"enable", "spin-down"}}});
  SimulatedShim shim(clock, engine, "shim", 1, {.expiry = 10min});
  clock.advance_by(2min);
  EXPECT_TRUE(engine.disk_state().state().in_standby);
  const Buffer page = filled(kPageSize, 1);
  shim.cache().write(192_KiB, page, [](std::error_code /*error*/) {});
  clock.advance_by(10min);
  EXPECT_EQ(shim.cache().unwritten(), Bytes{});
  EXPECT_EQ(engine.device().counters().energy->spin_ups, 3);

  EngineLink link(engine, "reader", 1);
  Buffer data(4096);
  link.read(Lba::at(1_GiB), data, Cause::kDemand, [](std::error_code /*error*/) {});
  clock.advance_by(20s);
  EXPECT_EQ(engine.device().counters().energy->spin_ups, 6);
}

}  // namespace
}  // namespace prostore
