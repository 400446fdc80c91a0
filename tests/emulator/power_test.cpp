#include "tests/support/disk_test.h"

namespace prostore {
namespace {

// The toy drive has the default watts: 7 idle, 11 seeking, 10 transferring, 1 in standby, and 24
// for the 10 s of a spin-up.
struct DiskPower : DiskTest {
  void stop_after(const std::string& timeout) {
    set("power.standby-after", timeout);
    disk.on_settings_changed();
  }
  Energy energy() const { return *disk.counters().energy; }
};

TEST_F(DiskPower, EachMomentIsChargedToOneState) {
  set("buffer.read-ahead", "0");
  time(Op::kRead, sectors(1'000'000, 50));
  clock.advance_to(Instant{10s});
  const DeviceCounters counters = disk.counters();
  EXPECT_GT(counters.seek, 0s);
  EXPECT_DOUBLE_EQ(energy().seek_joules, 11 * to_seconds(counters.seek));
  EXPECT_DOUBLE_EQ(energy().transfer_joules, 10 * to_seconds(counters.rotation + 5ms));
  EXPECT_DOUBLE_EQ(energy().idle_joules, 7 * to_seconds(10s - counters.busy()));
  EXPECT_EQ(energy().standby, 0s);
}

TEST_F(DiskPower, ThePlattersStopAfterTheTimeoutAndTheNextAccessWaitsForThem) {
  stop_after("20s");
  clock.advance_by(50s);
  EXPECT_TRUE(state.in_standby);
  EXPECT_DOUBLE_EQ(energy().joules(), 7 * 20 + 1 * 30);

  submit(Op::kRead, sectors(0, 8));
  clock.advance_by(5s);
  EXPECT_DOUBLE_EQ(energy().spin_up_joules, 24 * 5);
  EXPECT_EQ(wait(), 5s + 801us);
  EXPECT_DOUBLE_EQ(energy().spin_up_joules, 24 * 10);
  EXPECT_EQ(energy().spin_ups, 1);
  EXPECT_FALSE(state.in_standby);
}

TEST_F(DiskPower, TheTimeoutStartsAgainWithEachMediaAccess) {
  stop_after("20s");
  for (int read = 0; read < 5; ++read) {
    clock.advance_by(19s);
    EXPECT_LT(time(Op::kRead, sectors(10'000 * read, 8)), 1s);
  }
  clock.advance_by(21s);
  EXPECT_TRUE(state.in_standby);
}

TEST_F(DiskPower, BufferHitsAndFlushesOfNothingLeaveItAsleep) {
  time(Op::kRead, sectors(0, 8));
  stop_after("1s");
  clock.advance_by(1min);
  EXPECT_EQ(time(Op::kRead, sectors(8, 8)), kHit);
  EXPECT_LT(time(Op::kFlush, {}), 1ms);
  EXPECT_EQ(energy().spin_ups, 0);
}

TEST_F(DiskPower, ACachedWriteIsAcknowledgedAtOnceAndAFlushWaitsForTheSpinUp) {
  set("write-cache.enabled", "on");
  disk.sleep();
  clock.advance_by(1s);
  EXPECT_LT(time(Op::kWrite, sectors(0, 8)), 1ms);
  EXPECT_GT(time(Op::kFlush, {}), 9s);
  clock.advance_by(1ms);
  EXPECT_TRUE(state.in_standby);
}

}  // namespace
}  // namespace prostore
