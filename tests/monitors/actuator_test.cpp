#include "monitors/actuator.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

struct ActuatorTest : testing::Test {
  const Shim& state() const { return actuator.shims().at(shim); }

  Clock clock;
  Actuator actuator{clock};
  std::vector<Signal> sent;
  ShimId shim = actuator.connect({ClientId{3}, 2, sectors(1000, 1000),
                                  [this](const Signal& signal) { sent.push_back(signal); }});
};

TEST_F(ActuatorTest, AShimHearsOnlyOfItsOwnLunInItsOwnAddresses) {
  EXPECT_FALSE(actuator.push(shim, sectors(0, 1000)));
  EXPECT_TRUE(actuator.push(shim, sectors(1990, 100)));
  EXPECT_THAT(sent, ElementsAre(Signal{SignalId{1}, SignalKind::kPush, Lba{990}, Sectors{10}, 0,
                                       Stamp{2}}));
}

TEST_F(ActuatorTest, CountsNoMoreThanItAskedFor) {
  actuator.pull_any(shim, Sectors{8}, 0);
  EXPECT_TRUE(actuator.awaits_answer_from(ClientId{3}));
  actuator.on_report(shim, {sent[0].id, Sectors{5000}, Sectors{16}});
  EXPECT_EQ(actuator.counters().pulled, 4_KiB);
  EXPECT_FALSE(actuator.awaits_answer_from(ClientId{3}));
  EXPECT_TRUE(state().worth_pulling);
}

TEST_F(ActuatorTest, AShimThatWroteNothingIsLeftAloneUntilItReportsAgain) {
  actuator.pull_any(shim, Sectors{8}, 0);
  actuator.on_report(shim, {sent[0].id, Sectors{}, Sectors{16}});
  EXPECT_FALSE(state().worth_pulling);
  actuator.on_report(shim, {.dirty = Sectors{16}});
  EXPECT_TRUE(state().worth_pulling);
}

TEST_F(ActuatorTest, AnUnansweredSignalExpiresAndVoidsTheLastReport) {
  actuator.on_report(shim, {.dirty = Sectors{16}});
  actuator.pull_any(shim, Sectors{8}, 0);
  clock.advance_by(2s - 1ns);
  EXPECT_EQ(actuator.counters().expired, 0);
  clock.advance_by(1ns);
  EXPECT_EQ(actuator.counters().expired, 1);
  EXPECT_FALSE(state().worth_pulling);
}

TEST_F(ActuatorTest, OneShimCannotAnswerForAnother) {
  const ShimId other = actuator.connect({ClientId{4}, 1, sectors(0, 1000), [](const Signal&) {}});
  actuator.pull_any(shim, Sectors{8}, 0);
  actuator.on_report(other, {sent[0].id, Sectors{8}, Sectors{}});
  EXPECT_EQ(state().unanswered.size(), 1U);
}

TEST_F(ActuatorTest, SendsNothingToAShimThatIsSwampedOrGone) {
  while (actuator.pull(shim, sectors(1000, 8))) {
  }
  EXPECT_EQ(sent.size(), Actuator::kMaxUnanswered);
  actuator.disconnect(shim);
  EXPECT_FALSE(actuator.pull_any(shim, Sectors{8}, 0));
  EXPECT_EQ(actuator.counters().expired, std::ssize(sent));
}

TEST_F(ActuatorTest, APushIsCurrentUntilItsSectorsAreWrittenAndASecondDoesNotRenewTheFirst) {
  const auto is_current = [this](Extent extent, const Signal& push) {
    return actuator.check(shim, std::array{PushedExtent{extent, push.stamp}});
  };
  actuator.push(shim, sectors(1000, 64));
  actuator.on_write(ClientId{4}, sectors(1010, 1));
  actuator.push(shim, sectors(1000, 64));
  EXPECT_TRUE(is_current(sectors(16, 48), sent[0]));
  EXPECT_FALSE(is_current(sectors(8, 8), sent[0]));
  EXPECT_TRUE(is_current(sectors(8, 8), sent[1]));
  EXPECT_FALSE(is_current(sectors(56, 16), sent[1]));
}

TEST_F(ActuatorTest, ACheckCountsAsAUseOnlyFromAShimThatChecksAtEachFirstUse) {
  actuator.push(shim, sectors(1000, 64));
  for (const bool checks : {false, true}) {
    actuator.on_report(shim, {.traits = {.checks_pushes = checks}});
    EXPECT_TRUE(actuator.check(shim, std::array{PushedExtent{sectors(0, 8), sent[0].stamp}}));
    EXPECT_EQ(actuator.shims().at(shim).push_hits, checks ? 1 : 0);
  }
}

TEST(PushRecord, ThatOverflowsCallsOldPushesStaleAndMissesNoWrite) {
  PushRecord record;
  for (int page = 0; page < 70'000; ++page) {
    record.on_push(sectors(page * 16, 8), Stamp(page + 1));
  }
  EXPECT_FALSE(record.is_current({sectors(0, 8), Stamp{1}}));
  EXPECT_TRUE(record.is_current({sectors(69'999 * 16, 8), Stamp{70'000}}));
  EXPECT_EQ(record.on_write(sectors(0, 8)), sectors(0, 8));
}

TEST_F(ActuatorTest, AShimThatWantsDropsHearsOfOtherClientsWritesToWhatItWasPushed) {
  actuator.on_report(shim, {.traits = {.wants_drops = true}});
  actuator.push(shim, sectors(1000, 64));
  actuator.on_write(ClientId{3}, sectors(1000, 8));
  actuator.on_write(ClientId{4}, sectors(1064, 8));
  actuator.on_write(ClientId{4}, sectors(1056, 16));
  ASSERT_EQ(sent.size(), 2U);
  EXPECT_EQ(sent[1], (Signal{SignalId{2}, SignalKind::kDrop, Lba{56}, Sectors{8}}));
  EXPECT_EQ(state().unanswered.size(), 1U);
}

TEST_F(ActuatorTest, TakesTheMatchingIoOfAnUntaggedShimForItsSignals) {
  const auto cause = [this](Op op, std::int64_t start) {
    return actuator.cause_of({op, sectors(start, 8), ClientId{3}});
  };
  actuator.push(shim, sectors(1000, 64));
  EXPECT_EQ(cause(Op::kRead, 1008), Cause::kDemand);
  actuator.on_report(shim, {.traits = {.untagged = true}});
  EXPECT_EQ(cause(Op::kRead, 1008), Cause::kSignal);
  EXPECT_EQ(cause(Op::kRead, 1064), Cause::kDemand);
  EXPECT_EQ(cause(Op::kWrite, 1500), Cause::kDemand);
  actuator.pull_any(shim, Sectors{8}, 0);
  EXPECT_EQ(cause(Op::kWrite, 1500), Cause::kSignal);
  EXPECT_EQ(cause(Op::kWrite, 500), Cause::kDemand);
}

TEST_F(ActuatorTest, GivesACopyOnlyToTheShimAndSlotThatItIsFor) {
  const ShimId other = actuator.connect({ClientId{4}, 1, sectors(0, 1000), [](const Signal&) {}});
  actuator.keep(shim, 5, std::make_shared<Buffer>(filled(kPageSize, 7)));
  Buffer data(kPageSize.count());
  EXPECT_FALSE(actuator.fetch_copy(other, 5, data));
  EXPECT_FALSE(actuator.fetch_copy(shim, 4, data));
  EXPECT_TRUE(actuator.fetch_copy(shim, 5, data));
  EXPECT_EQ(data, filled(kPageSize, 7));
}

}  // namespace
}  // namespace prostore
