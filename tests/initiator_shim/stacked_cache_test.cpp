#include "initiator_shim/page_cache/stacked_cache.h"

#include <fmt/format.h>

#include "tests/support/helpers.h"

namespace prostore {
namespace {

// Logs what it is asked, and answers when the test says.
struct Layer final : ClientCache {
  Layer(std::string layer_name, std::vector<std::string>& calls)
      : name(std::move(layer_name)), log(calls) {}

  void prefetch(Extent extent, Stamp /*stamp*/, Handled done) override {
    log.push_back(fmt::format("{} prefetch {}", name, extent.length.count()));
    answer = std::move(done);
  }
  void pull(std::optional<Extent> /*range*/, Sectors limit, int max_writes, Handled done) override {
    log.push_back(fmt::format("{} pull {} in {}", name, limit.count(), max_writes));
    answer = std::move(done);
  }
  void drop(Extent /*extent*/) override { log.push_back(name + " drop"); }
  void on_prices(const Prices& /*prices*/) override { ++prices_heard; }
  ShimTraits traits() const override { return {}; }
  Sectors dirty() const override { return held; }
  void on_change(std::function<void()> listener) override { changed = std::move(listener); }

  std::string name;
  std::vector<std::string>& log;
  Handled answer;
  Sectors held;
  int prices_heard = 0;
  std::function<void()> changed;
};

struct Stack : testing::Test {
  std::vector<std::string> log;
  Layer upper{"upper", log};
  Layer lower{"lower", log};
  StackedCache stack{upper, lower, Sectors{1000}};
  std::optional<Sectors> done;
  ClientCache::Handled note = [this](Sectors amount) { done = amount; };
};

TEST_F(Stack, APullMovesDataDownFirstAndReportsWhatReachedTheTarget) {
  lower.held = Sectors{16};
  stack.pull(std::nullopt, Sectors{64}, 4, note);
  EXPECT_THAT(log, ElementsAre("upper pull 48 in 4"));
  upper.answer(Sectors{48});
  EXPECT_EQ(log.back(), "lower pull 64 in 4");
  lower.answer(Sectors{40});
  EXPECT_EQ(done, Sectors{40});
}

TEST_F(Stack, APullLeavesTheUpperAloneWhileTheLowerHasEnoughUnlessItNamesARange) {
  lower.held = Sectors{64};
  stack.pull(std::nullopt, Sectors{64}, 0, note);
  stack.pull(sectors(0, 8), Sectors{8}, 0, note);
  EXPECT_THAT(log, ElementsAre("lower pull 64 in 0", "upper pull 8 in 0"));
}

TEST_F(Stack, APullDoesNotCrowdTheLowerIntoWritingUnasked) {
  lower.held = Sectors{900};
  stack.pull(std::nullopt, Sectors{5000}, 0, note);
  EXPECT_THAT(log, ElementsAre("upper pull 100 in 0"));
}

TEST_F(Stack, APushMovesUpOnlyWhatTheLowerGot) {
  stack.prefetch(sectors(0, 64), Stamp{1}, note);
  lower.answer(Sectors{32});
  EXPECT_EQ(done, std::nullopt);
  upper.answer(Sectors{8});
  EXPECT_EQ(done, Sectors{32});

  stack.prefetch(sectors(0, 64), Stamp{2}, note);
  lower.answer({});
  EXPECT_EQ(done, Sectors{});
  EXPECT_THAT(log, ElementsAre("lower prefetch 64", "upper prefetch 32", "lower prefetch 64"));
}

TEST_F(Stack, DropsFromTheBottomUp) {
  stack.drop(sectors(0, 8));
  EXPECT_THAT(log, ElementsAre("lower drop", "upper drop"));
}

TEST_F(Stack, PricesReachTheUpperOnlyWhileTheLowerHasRoom) {
  stack.on_prices({});
  lower.held = Sectors{1000};
  stack.on_prices({});
  EXPECT_EQ(lower.prices_heard, 2);
  EXPECT_EQ(upper.prices_heard, 1);
}

TEST_F(Stack, IsAsDirtyAsBothTogether) {
  std::vector<Sectors> heard;
  stack.on_change([&] { heard.push_back(stack.dirty()); });
  upper.held = Sectors{8};
  upper.changed();
  lower.held = Sectors{16};
  lower.changed();
  EXPECT_THAT(heard, ElementsAre(Sectors{8}, Sectors{24}));
}

}  // namespace
}  // namespace prostore
