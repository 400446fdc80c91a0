#include "lab/traces/trace_stats.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

using testing::Pair;

TEST(TraceStats, ARunIsSequentialWithinItsDeviceAndAcrossAFlush) {
  TraceStats stats;
  stats.add({Op::kRead, 0_KiB, 4_KiB, 1});
  stats.add({Op::kRead, 4_KiB, 6_KiB, 2});
  stats.add({.op = Op::kFlush, .device = 1});
  stats.add({Op::kWrite, 4_KiB, 8_KiB, 1, 3ms});
  stats.add({Op::kDiscard, 0_KiB, 64_GiB, 1, 9ms});
  EXPECT_EQ(stats.totals().requests(), 3);
  EXPECT_EQ(stats.totals().sequential, 1);
  EXPECT_EQ(stats.devices().at(2).totals.bytes_read, 6_KiB);
  EXPECT_EQ(stats.duration(), 3ms);
  EXPECT_THAT(stats.sizes(), ElementsAre(Pair(4_KiB, 1), Pair(8_KiB, 2)));
  EXPECT_EQ(stats.working_set().size().touched, 20_KiB);
}

TEST(TraceStats, IdleIsWhenNothingIsOutstanding) {
  Activity activity;
  activity.add({.time = 0ms, .measured = 10ms});
  activity.add({.time = 2ms, .measured = 3ms});
  activity.add({.time = 5ms, .measured = 1ms});
  activity.add({.time = 210ms, .measured = 1ms});
  EXPECT_EQ(activity.idle().count(), 1);
  EXPECT_EQ(activity.idle_total(), 200ms);
  EXPECT_EQ(activity.long_idle()[1].count, 1);
  EXPECT_EQ(activity.long_idle()[2].count, 0);
  EXPECT_EQ(activity.most_outstanding(), 2U);
  EXPECT_EQ(activity.mean_outstanding(), 1.5);
}

TEST(TraceStats, TheWorkingSetCountsEachPageOnce) {
  WorkingSet set;
  set.add({Op::kRead, 255_KiB, 514_KiB});
  set.add({Op::kWrite, 768_KiB, 8_KiB});
  EXPECT_EQ(set.size().read, 520_KiB);
  EXPECT_EQ(set.size().touched, 524_KiB);
  EXPECT_TRUE(set.size().exact);
}

TEST(TraceStats, ALargeWorkingSetIsEstimated) {
  constexpr int kPages = 100'000;
  WorkingSet set(8000);
  for (int request = 0; request < 2 * kPages; ++request) {
    set.add({Op::kRead, 1_MiB * (request % kPages), kPageSize});
  }
  EXPECT_FALSE(set.size().exact);
  EXPECT_NEAR(double(set.size().touched / kPageSize), kPages, 0.04 * kPages);
}

}  // namespace
}  // namespace prostore
