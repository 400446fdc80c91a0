#include "tests/support/disk_test.h"

namespace prostore {
namespace {

// Its log takes 3 ms, 1 ms for each write, and 100 us for each sector.
struct DiskWithLog : DiskTest {
  DiskWithLog() : DiskTest("profile-v1-log.xml") {}

  // Gives a pointer that expires once a power loss could no longer take the write back.
  std::weak_ptr<const void> write(Extent extent) {
    Request& request = requests.emplace_back(
        Request{.op = Op::kWrite, .extent = extent, .unwritten = std::make_shared<int>()});
    disk.submit(request);
    wait();
    return std::exchange(request.unwritten, nullptr);
  }
};

TEST_F(DiskWithLog, AFlushAppendsSmallWritesWhichAreWrittenInPlaceLater) {
  const auto first = write(sectors(100'000, 8));
  write(sectors(900'000, 8));
  EXPECT_FALSE(first.expired());
  EXPECT_EQ(time(Op::kFlush, {}), 200us + 3ms + 2 * 1ms + 16 * 100us);
  EXPECT_TRUE(first.expired());
  EXPECT_EQ(state.cached_writes, 0);
  EXPECT_EQ(state.logged_writes, 2);
  EXPECT_EQ(time(Op::kFlush, {}), 200us);
  clock.advance_by(1s);
  EXPECT_EQ(state.logged_writes, 0);
  EXPECT_EQ(disk.counters().media_writes, 3);
}

TEST_F(DiskWithLog, AFlushWritesALargeWriteInPlace) {
  const auto large = write(sectors(100'000, 64));
  time(Op::kFlush, {});
  EXPECT_TRUE(large.expired());
  EXPECT_EQ(state.pending_writes(), 0);
}

TEST_F(DiskWithLog, ARewriteOfALoggedWriteNeedsAnotherFlush) {
  write(sectors(100'000, 8));
  time(Op::kFlush, {});
  const auto again = write(sectors(100'000, 8));
  EXPECT_FALSE(again.expired());
  EXPECT_GT(time(Op::kFlush, {}), 3ms);
  EXPECT_TRUE(again.expired());
}

TEST_F(DiskWithLog, AWriteDuringAnAppendIsNotInIt) {
  write(sectors(100'000, 8));
  submit(Op::kFlush, {});
  clock.advance_by(1ms);
  const auto later = write(sectors(100'000, 8));
  EXPECT_FALSE(later.expired());
  EXPECT_EQ(state.cached_writes, 1);
}

TEST_F(DiskWithLog, APowerLossKeepsOnlyLoggedWrites) {
  write(sectors(100'000, 8));
  time(Op::kFlush, {});
  write(sectors(900'000, 8));
  disk.empty_caches();
  EXPECT_EQ(state.cached_writes, 0);
  EXPECT_EQ(state.logged_writes, 1);
}

TEST_F(DiskWithLog, EntriesAreMadeOneAtATimeAndAnAppendNeedsNone) {
  submit(Op::kWrite, sectors(100'000, 8));
  submit(Op::kWrite, sectors(900'000, 8));
  EXPECT_EQ(wait(), kHit + 2 * 1ms);
  EXPECT_EQ(time(Op::kWrite, sectors(900'008, 8)), kHit);
}

// A scan keeps two reads outstanding, so that the head always has a command that costs it nothing.
struct DiskUnderAScan : DiskTest {
  DiskUnderAScan() {
    set("write-cache.enabled", "on");
    set("queue.ageing", "0");
    scan_on();
    scan_on();
  }
  void scan_on() {
    disk.submit(scan.emplace_back(Request{.extent = sectors(50 * std::ssize(scan), 50)}));
  }
  void on_complete(Request& request) override {
    request.op == Op::kRead&& request.extent.length == Sectors{50} ? scan_on()
                                                                   : DiskTest::on_complete(request);
  }

  std::deque<Request> scan;
};

TEST_F(DiskUnderAScan, AReadWaitsNoLongerThanTheDeadline) {
  EXPECT_THAT(time(Op::kRead, sectors(1'500'000, 8)), AllOf(testing::Ge(2s), testing::Lt(2100ms)));
}

TEST_F(DiskUnderAScan, NorDoesAFlushOrAWriteWithoutRoom) {
  time(Op::kWrite, sectors(1'500'000, 8));
  EXPECT_LT(time(Op::kFlush, {}), 2100ms);
  for (int write = 0; write < 8; ++write) {
    EXPECT_LT(time(Op::kWrite, sectors(1'000'000 + 1000LL * write, 8)), 2100ms);
  }
}

TEST_F(DiskUnderAScan, ACachedWriteReachesTheMediaAfterItsDeadline) {
  time(Op::kWrite, sectors(1'500'000, 8));
  clock.advance_by(29s);
  EXPECT_EQ(state.cached_writes, 1);
  clock.advance_by(4s);
  EXPECT_EQ(state.cached_writes, 0);
}

}  // namespace
}  // namespace prostore
