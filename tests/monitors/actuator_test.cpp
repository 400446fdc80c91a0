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
  EXPECT_THAT(sent, ElementsAre(Signal{SignalId{1}, SignalKind::kPush, Lba{990}, Sectors{10}}));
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

}  // namespace
}  // namespace prostore
