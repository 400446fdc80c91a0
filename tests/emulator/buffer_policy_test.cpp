#include "tests/support/disk_test.h"

namespace prostore {
namespace {

struct BufferPolicy : DiskTest {
  // Reads, and leaves time for any read-ahead.
  bool hits(std::int64_t start, std::int64_t length = 8) {
    const std::int64_t before = disk.counters().buffer_hits;
    time(Op::kRead, sectors(start, length));
    clock.advance_by(1s);
    return disk.counters().buffer_hits > before;
  }
};

TEST_F(BufferPolicy, ReadAheadStopsAtTheBoundaryThatItIsGiven) {
  set("buffer.read-ahead", "120K");
  set("buffer.read-ahead-on-hit", "off");
  std::int64_t cylinder = 0;
  for (const auto& [stop, from, end] :
       {std::tuple{"track", 10, 100}, std::tuple{"next-track", 110, 300},
        std::tuple{"cylinder", 10, 200}}) {
    set("buffer.read-ahead-stop", stop);
    cylinder += 10'000;
    hits(cylinder + from);
    EXPECT_TRUE(hits(cylinder + end - 8)) << stop;
    EXPECT_FALSE(hits(cylinder + end)) << stop;
  }
}

TEST_F(BufferPolicy, AHitKeepsAScanAhead) {
  hits(0);
  EXPECT_TRUE(hits(100));
  EXPECT_TRUE(hits(200));
}

TEST_F(BufferPolicy, ADriveCanWaitForAStreamBeforeItReadsAhead) {
  set("buffer.read-ahead-at-random", "off");
  hits(0);
  EXPECT_FALSE(hits(8));
  EXPECT_TRUE(hits(16));
}

TEST_F(BufferPolicy, SentDataCanMakeRoom) {
  set("buffer.keeps-read-data", "off");
  hits(0);
  EXPECT_TRUE(hits(40));
  EXPECT_FALSE(hits(40));
}

TEST_F(BufferPolicy, ReadBehindTakesWhatPassedOrTheWholeTrack) {
  set("buffer.read-behind", "passing");
  clock.advance_by(3ms);
  hits(60);
  EXPECT_TRUE(hits(32));
  EXPECT_FALSE(hits(24));
  set("buffer.read-behind", "track");
  hits(10'090);
  EXPECT_TRUE(hits(10'000));
}

TEST_F(BufferPolicy, APartialHitReadsOnlyTheRest) {
  set("buffer.read-ahead", "0");
  const auto transfer_of_overlap = [this](std::int64_t start) {
    hits(start, 30);
    const Duration before = disk.counters().transfer;
    hits(start, 40);
    return disk.counters().transfer - before;
  };
  EXPECT_EQ(transfer_of_overlap(0), 1ms);
  set("buffer.partial-hits", "off");
  EXPECT_EQ(transfer_of_overlap(1000), 4ms);
}

TEST_F(BufferPolicy, AWriteBypassesJoinsOrClearsTheBuffer) {
  set("buffer.read-ahead", "0");
  std::int64_t base = 0;
  // Whether the older of two reads, and the written sectors, are then hits.
  const auto outcome = [&](const std::string& policy, bool ask_for_written) {
    set("buffer.writes", policy);
    base += 10'000;
    hits(base);
    hits(base + 1000);
    time(Op::kWrite, sectors(base + 2000, 8));
    return hits(ask_for_written ? base + 2000 : base);
  };
  for (const auto& [policy, keeps_reads, keeps_write] :
       {std::tuple{"bypass", true, false}, std::tuple{"separate", true, true},
        std::tuple{"shared", false, true}, std::tuple{"clear", false, true}}) {
    EXPECT_EQ(outcome(policy, false), keeps_reads) << policy;
    EXPECT_EQ(outcome(policy, true), keeps_write) << policy;
  }
}

}  // namespace
}  // namespace prostore
