#include "tests/support/shared_disk.h"

namespace prostore {
namespace {

using testing::DoubleNear;
using testing::Each;
using testing::Ge;

const std::vector<Assignment> kArgon = {{"scheduler", "argon"}};

TEST(Argon, AScanAndADeepRandomReaderEachKeepNineTenthsOfAHalf) {
  EXPECT_THAT(speeds_together(kArgon, {kScan, {.depth = 32}}), Each(Ge(0.45)));
  EXPECT_LT(speeds_together({}, {kScan, {.depth = 32}})[0], 0.1);
}

TEST(Argon, AClientWithOneRequestInFlightKeepsItsQuantumWhileItThinks) {
  EXPECT_THAT(speeds_together(kArgon, {{.think = 20ms}, {.depth = 27}}), Each(Ge(0.45)));
}

TEST(Argon, QuantaFollowTheShares) {
  SharedDisk disk({{"scheduler", "argon"}, {"shares", "60,30,10"}}, 3);
  disk.add(kScan);
  disk.add({.depth = 4});
  disk.add({.read_fraction = 0});
  EXPECT_THAT(disk.head_shares_over(2min),
              ElementsAre(DoubleNear(60, 2), DoubleNear(30, 2), DoubleNear(10, 4)));
}

TEST(Argon, ClientsOfOneLunSplitItsShare) {
  SharedDisk disk({{"scheduler", "argon"}, {"shares", "50,50"}}, 2);
  const auto& first = disk.add({}, 1);
  disk.add({}, 1);
  const auto& third = disk.add({}, 2);
  disk.clock.advance_by(1min);
  EXPECT_NEAR(to_seconds(disk.stream_of(first).disk_time), 15, 1);
  EXPECT_NEAR(to_seconds(disk.stream_of(third).disk_time), 30, 1);
}

TEST(Argon, SkipsAClientOnceItHasBeenIdleForThreeQuanta) {
  SharedDisk disk({{"scheduler", "argon"}, {"argon.quantum", "100ms"}});
  disk.add({});
  const auto& brief = disk.add({.requests = 1});
  disk.clock.advance_by(10s);
  EXPECT_THAT(to_milliseconds(disk.stream_of(brief).disk_time), AllOf(Ge(150), testing::Le(310)));
}

TEST(Argon, HoldsAnIdleDiskForNobody) {
  SharedDisk disk({{"scheduler", "argon"}, {"argon.quantum", "1s"}});
  disk.add({.requests = 1});
  const auto& later = disk.add({.start = 100ms, .requests = 1});
  disk.clock.advance_by(10s);
  EXPECT_LT(later.latency.max(), 20ms);
}

TEST(Argon, ALoneClientLosesNothing) {
  EXPECT_THAT(speeds_together(kArgon, {{.depth = 32}}), Each(Ge(0.98)));
  EXPECT_THAT(speeds_together(kArgon, {kScan}), Each(Ge(0.98)));
}

TEST(Argon, PrefetchesOnlyOnceARunIsLongEnoughAndNoMoreThanItHasHad) {
  for (const int reads : {4, 5}) {
    SharedDisk disk(kArgon);
    Workload scan = kScan;
    scan.requests = reads;
    const auto& client = disk.add(scan);
    disk.clock.advance_by(1s);
    EXPECT_EQ(disk.engine.scheduler().cache().counters(disk.stream_of(client)).prefetched,
              reads == 4 ? Bytes{} : 320_KiB);
  }
}

TEST(Argon, DoesNotPrefetchPastWhereAStreamsRunsEnd) {
  EXPECT_THAT(speeds_together(kArgon, {{.request_size = 256_KiB, .run = 10}}), Each(Ge(0.95)));
}

TEST(Argon, SizesAccessesFromTheDriveAndTheEfficiency) {
  const AccessCost drive{10ms, 10ms};
  EXPECT_EQ(ArgonConfig{.efficiency = 0.5}.amortized_size(drive), 1_MiB);
  EXPECT_EQ(ArgonConfig{.efficiency = 0.75}.amortized_size(drive), 3_MiB);
}

double hit_ratio_beside_a_scan(const std::string& partition) {
  SharedDisk disk({{"scheduler", "argon"},
                   {"argon.cache", "32M"},
                   {"argon.access-size", "1M"},
                   {"argon.partition", partition}});
  const auto& reader = disk.add({.request_size = 64_KiB, .region_size = 64_MiB});
  disk.add(kScan);
  disk.clock.advance_by(5min);
  const auto counters = disk.engine.scheduler().cache().counters(disk.stream_of(reader));
  return double(counters.hits) / double(counters.hits + counters.misses);
}

TEST(Argon, PartitionsKeepAScanOutOfAnotherClientsCache) {
  EXPECT_LT(hit_ratio_beside_a_scan("none"), 0.15);
  EXPECT_NEAR(hit_ratio_beside_a_scan("equal"), 0.25, 0.02);
  EXPECT_NEAR(hit_ratio_beside_a_scan("workload"), 0.48, 0.02);
}

struct ArgonWrites : testing::Test {
  Request& submit(Op op, Extent extent, bool fua = false, const char* client = "a") {
    Request& request = requests.emplace_back(
        Request{op, extent, disk.engine.identify(client), Cause::kDemand, fua});
    request.on_done = [this] { writes_at_completion.push_back(media_writes()); };
    disk.engine.execute(request);
    return request;
  }
  std::int64_t media_writes() const { return disk.engine.device().counters().media_writes; }

  SharedDisk disk{kArgon};
  std::deque<Request> requests;
  std::vector<std::int64_t> writes_at_completion;
};

TEST_F(ArgonWrites, AreAnsweredAtOnceAndReachTheDriveJoined) {
  for (const int page : {3, 0, 2, 1}) {
    submit(Op::kWrite, sectors(page * 8, 8));
  }
  disk.clock.advance_by(2s);
  EXPECT_THAT(writes_at_completion, ElementsAre(0, 0, 0, 0));
  EXPECT_EQ(media_writes(), 1);
}

TEST_F(ArgonWrites, AFlushWaitsForEveryClientsWritesToItsLunEvenAfterAChangeOfScheduler) {
  submit(Op::kWrite, sectors(0, 8));
  submit(Op::kWrite, sectors(1'000'000, 8), false, "b");
  disk.clock.advance_by(1ms);
  disk.set("scheduler", "fifo");
  submit(Op::kFlush, {});
  while (writes_at_completion.size() < 3 && disk.clock.step()) {
  }
  EXPECT_EQ(writes_at_completion.back(), 2);
  EXPECT_EQ(disk.engine.scheduler().cache().unwritten(), Bytes{});
}

TEST_F(ArgonWrites, ForceUnitAccessGoesToTheMedia) {
  submit(Op::kWrite, sectors(0, 8), true);
  disk.clock.advance_by(100ms);
  submit(Op::kRead, sectors(0, 8), true);
  disk.clock.advance_by(100ms);
  EXPECT_THAT(writes_at_completion, ElementsAre(1, 1));
  EXPECT_EQ(disk.engine.device().counters().media_reads, 1);
}

TEST(Argon, AWriterThatOutrunsTheDiskWaits) {
  SharedDisk disk({{"scheduler", "argon"}, {"argon.access-size", "4M"}});
  disk.add(
      {.pattern = Pattern::kSequential, .read_fraction = 0, .request_size = 1_MiB, .depth = 8});
  for (int step = 0; step < 100; ++step) {
    disk.clock.advance_by(50ms);
    ASSERT_LE(disk.engine.scheduler().cache().unwritten(), 8_MiB);
  }
}

}  // namespace
}  // namespace prostore
