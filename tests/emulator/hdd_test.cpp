#include "tests/support/disk_test.h"

namespace prostore {
namespace {

TEST_F(DiskTest, AReadEndsWhenItsLastSectorHasCrossedTheBus) {
  EXPECT_EQ(time(Op::kRead, sectors(50, 8)), 5800us + 1us);
}

TEST_F(DiskTest, ASecondReadOfTheSameSectorsComesFromTheBuffer) {
  time(Op::kRead, sectors(50, 8));
  EXPECT_EQ(time(Op::kRead, sectors(50, 8)), kHit);
  EXPECT_GT(time(Op::kRead, sectors(50, 8), true), 5ms);
}

TEST_F(DiskTest, SectorsThatAreStillBeingReadAreNoHit) {
  submit(Op::kRead, sectors(50, 8));
  submit(Op::kRead, sectors(50, 8));
  clock.advance_by(5ms);
  EXPECT_THAT(completed, IsEmpty());
  wait();
  EXPECT_EQ(disk.counters().media_reads, 1);
}

TEST_F(DiskTest, ReadsAheadUpToItsLimitWhileIdle) {
  time(Op::kRead, sectors(0, 8));
  clock.advance_by(1s);
  EXPECT_GT(time(Op::kRead, sectors(137, 8)), 800us);
  EXPECT_EQ(time(Op::kRead, sectors(128, 8)), kHit);
}

TEST_F(DiskTest, AnotherCommandStopsReadAhead) {
  time(Op::kRead, sectors(0, 8));
  time(Op::kWrite, sectors(500'000, 8));
  clock.advance_by(1s);
  EXPECT_GT(time(Op::kRead, sectors(64, 8)), 2ms);
}

TEST_F(DiskTest, ReadAheadSavesAScanARotationForEachRequest) {
  const auto scan = [this](std::int64_t start) {
    time(Op::kRead, sectors(start, 10));
    Duration total{};
    for (int step = 1; step < 10; ++step) {
      total += time(Op::kRead, sectors(start + 10LL * step, 10));
    }
    return to_milliseconds(total);
  };
  EXPECT_NEAR(scan(0), 9, 0.01);
  set("buffer.read-ahead", "0");
  EXPECT_NEAR(scan(1000), 9 + 90, 0.01);
}

TEST_F(DiskTest, ANewStreamTakesTheLeastRecentlyUsedSegment) {
  for (const std::int64_t start : {0, 10'000, 0, 20'000}) {
    time(Op::kRead, sectors(start, 8));
  }
  EXPECT_EQ(time(Op::kRead, sectors(0, 8)), kHit);
  EXPECT_GT(time(Op::kRead, sectors(10'000, 8)), 2ms);
}

TEST_F(DiskTest, SptfServesInRotationalOrderAndFcfsInArrivalOrder) {
  const auto order = [this] {
    for (const std::int64_t start : {10, 80, 30, 50}) {
      submit(Op::kWrite, sectors(start, 1));
    }
    wait();
    return std::vector(completed.end() - 4, completed.end());
  };
  EXPECT_THAT(order(), ElementsAre(10, 30, 50, 80));
  set("queue.policy", "fcfs");
  EXPECT_THAT(order(), ElementsAre(10, 80, 30, 50));
}

TEST_F(DiskTest, SstfGoesToTheNearestAndCLookSweepsUpwards) {
  const auto order = [this](const std::string& policy) {
    set("queue.policy", policy);
    for (const std::int64_t start : {500'000, 100'000, 450'000, 900'000, 600'000}) {
      submit(Op::kWrite, sectors(start, 1));
    }
    wait();
    return std::vector(completed.end() - 4, completed.end());
  };
  EXPECT_THAT(order("sstf"), ElementsAre(450'000, 600'000, 900'000, 100'000));
  EXPECT_THAT(order("c-look"), ElementsAre(600'000, 900'000, 100'000, 450'000));
}

TEST_F(DiskTest, AZeroLatencyAccessToATrackTakesOneRotationWhereverItLands) {
  set("buffer.read-ahead", "0");
  EXPECT_EQ(time(Op::kWrite, sectors(0, 100)), 20ms);
  set("zero-latency.writes", "on");
  EXPECT_EQ(time(Op::kWrite, sectors(0, 100)), 10301us);
  set("zero-latency.reads", "on");
  EXPECT_EQ(time(Op::kRead, sectors(0, 100)), 10301us);
}

TEST_F(DiskTest, AgeingServesAFarCommandAmongEndlessNearOnes) {
  constexpr std::int64_t kFar = 1'999'000;
  submit(Op::kWrite, sectors(0, 50));
  submit(Op::kRead, sectors(kFar, 1));
  for (std::int64_t next = 50; std::ranges::count(completed, kFar) == 0; next += 50) {
    submit(Op::kWrite, sectors(next, 50));
    while (completed.size() + 3 < requests.size()) {
      clock.step();
    }
    ASSERT_LT(clock.now(), Instant{3s});
  }
  EXPECT_GT(clock.now(), Instant{100ms});
}

TEST_F(DiskTest, TheWriteCacheAcknowledgesAtOnceAndAFlushWaitsForTheMedia) {
  set("write-cache.enabled", "on");
  EXPECT_EQ(time(Op::kWrite, sectors(50, 8)), kHit);
  EXPECT_EQ(state.cached_writes, 1);
  EXPECT_EQ(time(Op::kRead, sectors(50, 8)), kHit);
  time(Op::kFlush, {});
  EXPECT_EQ(clock.now(), Instant{5800us});
  EXPECT_EQ(state.cached_writes, 0);
}

TEST_F(DiskTest, AForcedWriteBypassesTheWriteCache) {
  set("write-cache.enabled", "on");
  EXPECT_EQ(time(Op::kWrite, sectors(50, 8), true), 5800us);
}

TEST_F(DiskTest, AWriteWaitsForRoomInAFullCache) {
  set("write-cache.enabled", "on");
  for (int entry = 0; entry < 4; ++entry) {
    EXPECT_EQ(time(Op::kWrite, sectors(100'000LL * (entry + 1), 8)), kHit);
  }
  EXPECT_GT(time(Op::kWrite, sectors(0, 8)), 2ms);
}

TEST_F(DiskTest, AReadOvertakesCachedWrites) {
  set("write-cache.enabled", "on");
  for (int entry = 0; entry < 4; ++entry) {
    submit(Op::kWrite, sectors(1000LL * (entry + 1), 8));
  }
  time(Op::kRead, sectors(1'500'000, 8));
  EXPECT_EQ(state.cached_writes, 3);
}

TEST_F(DiskTest, AFlushDoesNotWaitForLaterWrites) {
  set("write-cache.enabled", "on");
  submit(Op::kWrite, sectors(50, 8));
  submit(Op::kWrite, sectors(1'500'000, 8));
  submit(Op::kFlush, {});
  submit(Op::kWrite, sectors(70, 8));
  wait();
  EXPECT_EQ(state.cached_writes, 1);
}

struct DiskWithOverheads : DiskTest {
  DiskWithOverheads() : DiskTest("profile-v1-tables.xml") {}
};

TEST_F(DiskWithOverheads, AHitsOverheadDependsOnTheCommandBefore) {
  time(Op::kRead, sectors(20, 10));
  clock.advance_by(1s);
  constexpr Duration kBaseAndBus = 100us + 256us;
  EXPECT_EQ(time(Op::kRead, sectors(30, 10)), kBaseAndBus + 200us);
  EXPECT_EQ(time(Op::kRead, sectors(50, 10)), kBaseAndBus + 300us);
}

TEST_F(DiskWithOverheads, AWriteThatWaitsForItsDataCanMissItsSector) {
  // Sector 22 comes round at 2.2 ms. The first data is there at 1.04 ms, and the last at 2.28 ms.
  EXPECT_EQ(time(Op::kWrite, sectors(20, 30)), 5200us + 40us);
  clock.advance_to(Instant{10ms});
  time(Op::kRead, sectors(20, 1));
  clock.advance_to(Instant{20ms});
  set("buffer.write-watermark", "1");
  EXPECT_EQ(time(Op::kWrite, sectors(20, 30)), 15200us + 40us);
}

TEST_F(DiskWithOverheads, AReadWatermarkDelaysTheBus) {
  set("buffer.read-ahead", "0");
  set("buffer.read-watermark", "0");
  EXPECT_EQ(time(Op::kRead, sectors(20, 10)), 3200us + 25600ns + 20us);
  clock.advance_to(Instant{10ms});
  set("buffer.read-watermark", "1");
  EXPECT_EQ(time(Op::kRead, sectors(20, 10), true), 3200us + 256us + 20us);
}

}  // namespace
}  // namespace prostore
