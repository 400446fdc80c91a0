#include "emulator/disk.h"

#include "emulator/catalog.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

// The toy drive: 10 ms a rotation, 100 sectors a track, 200 us of overhead, 1 us a sector on the
// bus.
struct DiskTest : testing::Test, DeviceObserver {
  DiskTest() { disk.declare(settings); }

  void on_complete(Request& request) override {
    completed.push_back(request.extent.start.number());
  }
  void on_state(const DiskState& now) override { state = now; }

  void set(const std::string& key, const std::string& value) const {
    settings.apply({"drive." + key, value, ""});
  }
  void submit(Op op, Extent extent, bool force_media = false) {
    disk.submit(
        requests.emplace_back(Request{.op = op, .extent = extent, .force_media = force_media}));
  }
  Duration wait() {
    const Instant start = clock.now();
    while (completed.size() < requests.size() && clock.step()) {
    }
    EXPECT_EQ(completed.size(), requests.size());
    return clock.now() - start;
  }
  Duration time(Op op, Extent extent, bool force_media = false) {
    submit(op, extent, force_media);
    return wait();
  }

  Clock clock;
  Disk disk{clock, load_profile(fixture("profile-v1.xml").string()), *this};
  Settings settings;
  std::deque<Request> requests;
  std::vector<std::int64_t> completed;
  DiskState state;
};

constexpr Duration kHit = 208us;  // Of eight sectors.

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

}  // namespace
}  // namespace prostore
