#include <fmt/format.h>

#include "initiator_shim/cache.h"
#include "initiator_shim/xen/dom0_cache.h"
#include "tests/support/fake_link.h"

namespace prostore::xen {
namespace {

// Three DomUs of 1,000 sectors each, from sector 1,000 on, whose every word the test gives.
struct XenForwarder : testing::Test, GuestLink {
  XenForwarder() {
    for (const int domain : {1, 2, 3}) {
      guests.add({domain}, sectors(1000 * domain, 1000));
      answer(domain, 0, 0);
    }
    sent.clear();
  }

  void send(Vbd vbd, const std::string& text) override {
    last_id[vbd.domain] = decode_signal(text)->id;
    sent.push_back(fmt::format("{}:{}", vbd.domain, text.substr(text.find(' ', 2))));
  }
  void listen(Vbd vbd, bool on) override {
    sent.push_back(fmt::format("{}: {}", vbd.domain, on ? "heard" : "muted"));
  }
  void complain(Vbd /*vbd*/, const std::string& fault) override { complaints.push_back(fault); }

  void answer(int domain, int claimed, std::int64_t dirty, std::optional<int> written = {}) {
    guests.on_report({domain}, encode(Report{last_id[domain], Sectors{claimed}, Sectors{dirty}}),
                     Sectors{written.value_or(claimed)});
  }
  void make_dirty(std::initializer_list<int> domains) {
    for (const int domain : domains) {
      answer(domain, 0, 500);
    }
  }
  void pull(std::optional<Extent> range = std::nullopt) {
    done.reset();
    signalled->pull(range, range ? range->length : Sectors{64}, 4,
                    [this](Sectors amount) { done = amount; });
  }
  std::vector<std::string> take_sent() { return std::exchange(sent, {}); }
  // The domains that have been sent something since the last look.
  std::string asked() {
    std::string domains;
    for (const std::string& line : take_sent()) {
      domains += line.front();
    }
    return domains;
  }

  Clock clock;
  std::map<int, SignalId> last_id;
  std::vector<std::string> sent;
  std::vector<std::string> complaints;
  Forwarder guests{clock, *this, 0xfffffffe};  // The ids wrap.
  ClientCache* signalled = &guests;
  std::optional<Sectors> done;
};

TEST_F(XenForwarder, ARangeGoesOnlyToItsOwnerInItsAddressesEvenIfThatSeemsClean) {
  make_dirty({1, 3});
  pull(sectors(2100, 16));
  EXPECT_THAT(take_sent(), ElementsAre("2: pull 100 16 4"));
  answer(2, 16, 0);
  EXPECT_EQ(done, Sectors{16});
}

TEST_F(XenForwarder, ARangeIsCutAtTheBorderOfTwoAndOneThatNobodyOwnsEndsAtOnce) {
  pull(sectors(1992, 24));
  EXPECT_THAT(take_sent(), ElementsAre("1: pull 992 8 4", "2: pull 0 16 4"));
  answer(2, 16, 0);
  EXPECT_EQ(done, std::nullopt);
  answer(1, 8, 0);
  EXPECT_EQ(done, Sectors{24});
  pull(sectors(0, 1000));
  EXPECT_EQ(done, Sectors{});
  EXPECT_EQ(asked(), "");
}

TEST_F(XenForwarder, ARangeWaitsForTheOwnersLastPullToEnd) {
  make_dirty({1});
  pull();
  pull(sectors(1000, 8));
  EXPECT_THAT(take_sent(), ElementsAre("1: pull any 64 4"));
  answer(1, 64, 8);
  EXPECT_THAT(take_sent(), ElementsAre("1: pull 0 8 4"));
  answer(1, 8, 0);
  EXPECT_EQ(done, Sectors{8});
}

TEST_F(XenForwarder, DirtyDomUsTakeTurnsAndCleanOnesAreSkipped) {
  make_dirty({1, 3});
  EXPECT_EQ(guests.dirty(), Sectors{1000});
  for (const auto& [domain, left] : {std::pair{1, 400}, {3, 400}, {1, 0}, {3, 300}, {3, 0}}) {
    pull();
    EXPECT_EQ(asked(), std::to_string(domain));
    answer(domain, 64, left);
    EXPECT_EQ(done, Sectors{64});
  }
  pull();
  EXPECT_EQ(asked(), "");
  EXPECT_EQ(done, Sectors{});
}

TEST_F(XenForwarder, OneThatHangsCostsTheNextOneGraceOnceAndIsLeftOutUntilItAnswers) {
  make_dirty({1, 2});
  pull();
  clock.advance_by(kGrace - 1ns);
  EXPECT_EQ(asked(), "1");
  clock.advance_by(1ns);
  answer(2, 64, 500);
  EXPECT_EQ(done, Sectors{64});
  pull();
  answer(2, 64, 0);
  EXPECT_EQ(asked(), "22");

  clock.advance_by(kPatience);
  EXPECT_EQ(guests.dirty(), Sectors{});
  EXPECT_THAT(complaints, ElementsAre(HasSubstr("has not answered")));
  pull(sectors(1000, 8));
  EXPECT_EQ(done, Sectors{});
  EXPECT_EQ(asked(), "");
  answer(1, 64, 400);
  EXPECT_EQ(guests.dirty(), Sectors{400});
}

TEST_F(XenForwarder, OneThatWasLateIsAskedButNotWaitedFor) {
  make_dirty({1});
  pull();
  clock.advance_by(kGrace + 1ns);
  answer(1, 64, 500);
  make_dirty({2});
  pull();
  answer(2, 64, 500);
  EXPECT_EQ(asked(), "12");
  pull();
  EXPECT_EQ(asked(), "12");
}

TEST_F(XenForwarder, OneThatBecomesDirtyJoinsAPullThatWaitsForAnother) {
  make_dirty({1});
  pull();
  clock.advance_by(kPatience / 2);
  make_dirty({2});
  EXPECT_EQ(asked(), "12");
  answer(2, 64, 0);
  EXPECT_EQ(done, Sectors{64});
}

TEST_F(XenForwarder, WorkCountsOnlyAsFarAsDom0SawItAndDirtOnlyUpToTheDisksSize) {
  answer(1, 0, std::int64_t{1} << 50);
  EXPECT_EQ(guests.dirty(), Sectors{1000});
  pull();
  answer(1, 1'000'000, 500, 8);
  EXPECT_EQ(done, Sectors{8});
}

TEST_F(XenForwarder, EmptyTurnsPassOnAtOnceAndEarnEverLongerRests) {
  make_dirty({1, 2});
  pull();
  answer(1, 64, 500, 0);
  EXPECT_EQ(asked(), "12");
  answer(2, 64, 0);
  EXPECT_THAT(complaints, ElementsAre(HasSubstr("did not make")));
  for (const Duration rest : {250ms, 500ms, 1000ms, 2000ms, 4000ms, 8000ms, 8000ms}) {
    clock.advance_by(rest - 1ns);
    EXPECT_EQ(guests.dirty(), Sectors{});
    clock.advance_by(1ns);
    pull();
    EXPECT_EQ(asked(), "1");
    answer(1, 64, 500, 0);
  }
}

TEST_F(XenForwarder, GarbageEndsATurnAndAnAnswerToSomethingElseIsIgnored) {
  make_dirty({1, 2});
  pull();
  guests.on_report({1}, "1 12345 64 500", Sectors{64});
  EXPECT_EQ(done, std::nullopt);
  guests.on_report({1}, std::string(2048, '?'), {});
  EXPECT_EQ(asked(), "12");
  EXPECT_EQ(guests.dirty(), Sectors{500});
  EXPECT_THAT(complaints, ElementsAre(HasSubstr("cannot be read")));
}

TEST_F(XenForwarder, AFloodIsCutOffForAWhile) {
  for (int count = 0; count < 10'000; ++count) {
    guests.on_report({1}, "1 0 0 500", {});
  }
  EXPECT_EQ(sent.size(), 32);
  EXPECT_EQ(take_sent().back(), "1: muted");
  EXPECT_THAT(complaints, ElementsAre(HasSubstr("floods")));
  clock.advance_by(2s);
  EXPECT_THAT(take_sent(), ElementsAre("1: heard"));
}

TEST_F(XenForwarder, AnswersAreNoFloodHoweverFastTheyCome) {
  make_dirty({1});
  for (int count = 0; count < 1000; ++count) {
    pull();
    answer(1, 64, 500);
  }
  EXPECT_EQ(asked(), std::string(1000, '1'));
}

TEST_F(XenForwarder, ADomUThatGoesOrWhoseAgentStartsAgainGivesUpItsTurn) {
  make_dirty({1, 2, 3});
  pull();
  guests.remove({1});
  guests.on_report({2}, "1 0 0 500", {});
  EXPECT_THAT(take_sent(),
              ElementsAre("1: pull any 64 4", "2: pull any 64 4", "2: hello", "3: pull any 64 4"));
  EXPECT_EQ(guests.dirty(), Sectors{500});
  make_dirty({2});
  EXPECT_EQ(guests.dirty(), Sectors{1000});
}

struct XenDom0Cache : XenForwarder {
  XenDom0Cache() {
    signalled = &stack;
    stack.on_change([] {});
  }
  void arrive(Extent extent) {
    cache.write(extent.start.offset(), filled(extent.bytes(), 1), [](std::error_code /*error*/) {});
  }

  FakeLink link{4_MiB};
  Cache cache{clock, {}, link};
  Dom0Cache stack{guests, cache, Sectors{256}};
};

TEST_F(XenDom0Cache, ReportsWhatReachedTheTargetNotWhatADomUSays) {
  make_dirty({1});
  pull();
  arrive(sectors(1000, 16));
  EXPECT_EQ(stack.dirty(), Sectors{516});
  answer(1, 64, 0);
  EXPECT_EQ(link.pending.front().cause, Cause::kSignal);
  link.complete_all();
  EXPECT_EQ(done, Sectors{16});
}

TEST_F(XenDom0Cache, WhatItHoldsGoesAtOnceWhileTurnsGoOnUpToTheBacklog) {
  make_dirty({1, 2});
  arrive(sectors(0, 256));
  pull();
  EXPECT_EQ(asked(), "");
  pull();
  EXPECT_EQ(asked(), "1");
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 64), sectors(64, 64)));
}

TEST_F(XenDom0Cache, WhatArrivesWaitsOnlyOneGraceForADomUThatHangs) {
  make_dirty({1});
  pull();
  clock.advance_by(100ms);
  arrive(sectors(3000, 8));
  clock.advance_by(kGrace);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(3000, 8)));
}

TEST_F(XenDom0Cache, OneOwnersPartOfARangeDoesNotWaitForTheOthers) {
  pull(sectors(1992, 24));
  arrive(sectors(2000, 16));
  answer(2, 16, 0);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(2000, 16)));
  link.complete_all();
  clock.advance_by(kPatience);
  EXPECT_EQ(done, Sectors{16});
}

TEST_F(XenDom0Cache, KeepsAPushToItselfAndChecksItBeforeUse) {
  stack.prefetch(sectors(1000, 8), Stamp{1}, [this](Sectors amount) { done = amount; });
  link.complete_all();
  EXPECT_EQ(done, Sectors{8});
  EXPECT_EQ(asked(), "");
  EXPECT_EQ(stack.traits(), (ShimTraits{.checks_pushes = true, .lends = true}));
}

}  // namespace
}  // namespace prostore::xen
