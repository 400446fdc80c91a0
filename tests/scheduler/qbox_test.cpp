#include "tests/support/shared_disk.h"

namespace prostore {
namespace {

auto near(double share) { return testing::DoubleNear(share, 2); }

Workload deep_scan(double read_fraction = 1) {
  return {.pattern = Pattern::kSequential,
          .read_fraction = read_fraction,
          .request_size = 64_KiB,
          .depth = 16};
}

TEST(QBox, MeetsItsSharesInTrueDiskTimeOnAnyNumberOfDisks) {
  for (const int disks : {1, 2, 4}) {
    SharedDisk disk({{"scheduler", "qbox"}, {"shares", "70,10,10,10"}}, 4, disks);
    disk.add({.depth = 16 * disks});
    for (int scan = 0; scan < 3; ++scan) {
      disk.add(deep_scan());
    }
    EXPECT_THAT(disk.head_shares_over(1min), ElementsAre(near(70), near(10), near(10), near(10)));
  }
}

TEST(QBox, ChargesWritesThatTheDriveAnswersFromItsCache) {
  SharedDisk disk(
      {{"scheduler", "qbox"}, {"shares", "60,20,20"}, {"drive.write-cache.enabled", "on"}}, 3);
  disk.add({});
  disk.add({.read_fraction = 0, .depth = 32});
  disk.add(deep_scan(0));
  EXPECT_THAT(disk.head_shares_over(1min), ElementsAre(near(60), near(20), near(20)));
}

TEST(QBox, FollowsSharesThatChangeWhileItRuns) {
  SharedDisk disk({{"scheduler", "qbox"}, {"shares", "80,20"}}, 2);
  disk.add({.depth = 4});
  disk.add(kScan);
  EXPECT_THAT(disk.head_shares_over(40s), ElementsAre(near(80), near(20)));
  disk.set("shares", "25,75");
  EXPECT_THAT(disk.head_shares_over(40s), ElementsAre(near(25), near(75)));
}

TEST(QBox, GivesAnIdleStreamsTimeToOthersAndDoesNotSaveItUp) {
  SharedDisk disk({{"scheduler", "qbox"}, {"shares", "50,50"}}, 2);
  disk.add({});
  disk.add({.start = 30s});
  disk.clock.advance_by(30s);
  EXPECT_GT(disk.engine.hardware().head_time(1), 28s);
  EXPECT_THAT(disk.head_shares_over(20s), ElementsAre(near(50), near(50)));
}

TEST(QBox, AClientThatThinksKeepsItsShare) {
  EXPECT_GT(speeds_together({{"scheduler", "qbox"}, {"shares", "90,10"}},
                            {{.think = 10ms}, {.depth = 32}})[0],
            0.8);
}

TEST(QBox, ADebtDoesNotOutlastTheSharesThatMadeIt) {
  SharedDisk disk({{"scheduler", "qbox"}, {"shares", "100,0"}}, 2);
  disk.add({});
  disk.add({});
  disk.clock.advance_by(1s);
  disk.set("shares", "50,50");
  EXPECT_THAT(disk.head_shares_over(10s), ElementsAre(near(50), near(50)));
}

TEST(QBox, AWriterDoesNotFillTheDrivesCacheInOneTurn) {
  SharedDisk disk({{"scheduler", "qbox"},
                   {"drive.write-cache.enabled", "on"},
                   {"drive.write-cache.entries", "1000"}},
                  2);
  const auto& reader = disk.add({});
  disk.add({.read_fraction = 0});
  disk.clock.advance_by(30s);
  EXPECT_LT(reader.latency.max(), 1s);
}

TEST(QBox, LearnsWhatRequestsCostFromCompletions) {
  SharedDisk disk({{"scheduler", "qbox"}}, 2);
  const auto& reader = disk.add({});
  const auto& scan = disk.add(deep_scan());
  disk.clock.advance_by(30s);
  const auto time_of = [&](const SharedDisk::Client& client, Bytes size) {
    return to_milliseconds(disk.stream_of(client).disk_time) / double(client.bytes / size);
  };
  EXPECT_NEAR(to_milliseconds(disk.stream_of(reader).cost.random()), time_of(reader, 4_KiB), 1);
  EXPECT_NEAR(to_milliseconds(disk.stream_of(scan).cost.sequential()), time_of(scan, 1_MiB), 2);
}

TEST(QBox, ByThroughputItSharesBytesAndNotTime) {
  SharedDisk disk({{"scheduler", "qbox"}, {"qbox.basis", "throughput"}, {"shares", "75,25"}}, 2);
  const auto& scan = disk.add({.pattern = Pattern::kSequential, .depth = 128});
  const auto& reader = disk.add({.depth = 128});
  EXPECT_LT(disk.head_shares_over(30s)[0], 30);
  EXPECT_NEAR(double(scan.bytes.count()) / double(reader.bytes.count()), 3, 0.1);
}

TEST(CostEstimate, SeparatesTheTwoCostsFromMixedWindows) {
  CostEstimate cost;
  for (int window = 0; window < 400; ++window) {
    const Work work{2 + window % 7 * 3, 1_MiB * (1 + window % 5 * 8)};
    cost.learn(work, 6ms * work.seeks + 2ms * (work.sequential / 1_MiB));
  }
  EXPECT_NEAR(to_milliseconds(cost.random()), 6, 0.01);
  EXPECT_NEAR(to_milliseconds(cost.sequential()), 2, 0.01);
}

TEST(Shares, UnlistedLunsSplitTheRest) {
  const Shares shares = Shares::parse(" 70%, 10", 4);
  EXPECT_EQ(shares.text(), "70,10");
  EXPECT_EQ(shares.of(1), 70);
  EXPECT_EQ(shares.of(4), 10);
}

TEST(Shares, ThatCannotBeMetAreRefusedAndChangeNothing) {
  SharedDisk disk({{"shares", "50,50"}}, 2);
  EXPECT_THAT(error_from([&] { disk.set("shares", "70,40"); }), HasSubstr("110%"));
  EXPECT_THAT(error_from([&] { disk.set("shares", "1,2,3"); }), HasSubstr("3 shares for 2"));
  for (const char* text : {"", "50,", "-5,10", "half", "nan"}) {
    EXPECT_NE(error_from([&] { disk.set("shares", text); }), "") << text;
  }
  EXPECT_EQ(disk.engine.tunables().at("shares").get(), "50,50");
}

}  // namespace
}  // namespace prostore
