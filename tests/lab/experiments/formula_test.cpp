#include "lab/experiments/formula.h"

#include <cmath>
#include <map>

#include "tests/support/helpers.h"

namespace prostore::lab {
namespace {

using testing::Pair;

// `off` is not swept.
struct Formula : testing::Test {
  std::map<std::string, double> of(const std::string& formula) const {
    std::map<std::string, double> values;
    for (const Cell& cell :
         evaluate(formula, grid, [this](const std::string& name) { return known.at(name); })) {
      values[grid.name_of(cell.point)] = cell.value;
    }
    return values;
  }
  double number(const std::string& formula) const { return of(formula).at(""); }

  Grid grid{{{.name = "variant", .labels = {"off", "on"}},
             {.name = "room", .labels = {"1M", "4M", "2M"}}}};
  std::map<std::string, Values> known{
      {"time", {{{0, kAnywhere}, 60}, {{1, 0}, 30}, {{1, 1}, 10}, {{1, 2}, 20}}},
      {"apps.track-push.hits", {{{1, 0}, 5}}}};
};

TEST_F(Formula, ArithmeticHasTheUsualPrecedence) {
  EXPECT_EQ(number("1 + 2 * 3 - 8 / 4 / 2"), 6);
  EXPECT_EQ(number("-(1 - 3) * 1e2"), 200);
}

TEST_F(Formula, AMinusWithoutBlanksIsPartOfAName) {
  EXPECT_EQ(number("apps.track-push.hits[on, room=1M] - 1"), 4);
}

TEST_F(Formula, ARunThatIsNotSweptPairsWithEachThatIs) {
  EXPECT_THAT(of("time[off] / time[on]"),
              ElementsAre(Pair("room=1M", 2), Pair("room=2M", 3), Pair("room=4M", 6)));
  EXPECT_THAT(of("time[room=4096K]"), ElementsAre(Pair("off", 60), Pair("on", 10)));
}

TEST_F(Formula, ChoosingSeveralLabelsKeepsTheAxis) {
  EXPECT_THAT(of("time[on, room=1M|2M]"), ElementsAre(Pair("room=1M", 30), Pair("room=2M", 20)));
}

TEST_F(Formula, FunctionsGoAlongTheNamedAxesOrAll) {
  EXPECT_THAT(of("min(time, room)"), ElementsAre(Pair("off", 60), Pair("on", 10)));
  EXPECT_EQ(number("max(time)"), 60);
  EXPECT_EQ(number("sum(time)"), 120);
  EXPECT_EQ(number("mean(time[on])"), 20);
  EXPECT_EQ(number("argmin(time[on], room)"), 4 << 20);
  EXPECT_EQ(number("argmax(time[on], room)"), 1 << 20);
}

TEST_F(Formula, LeastAndMostGoRunByRunAndHideNoMissingValue) {
  EXPECT_EQ(number("sum(least(time[on], 25, time[off]))"), 55);
  EXPECT_EQ(number("most(1, 3, 2)"), 3);
  EXPECT_TRUE(std::isnan(number("least(0 / 0, 1)")));
  EXPECT_TRUE(std::isnan(number("most(1, 0 / 0)")));
}

TEST_F(Formula, ATrendFollowsTheSweepsNumbersAndNotTheirOrder) {
  EXPECT_THAT(of("trend(time, room)"), ElementsAre(Pair("on", -1)));
  known["time"][3].value = 5;
  EXPECT_DOUBLE_EQ(number("trend(time[on], room)"), -1.0 / 3);
}

TEST_F(Formula, NoFunctionHidesARunWithoutAnAnswer) {
  EXPECT_TRUE(std::isnan(number("min((time - 20) / (time - 20))")));
}

TEST_F(Formula, AMistakeIsExplained) {
  for (const auto& [formula, message] : std::vector<std::pair<std::string, std::string>>{
           {"1 +", "expected a number, a name or ( at the end"},
           {"(1", "expected ) at the end"},
           {"time[on", "expected ] at the end"},
           {"1,5", "expected +, -, * or / before \",5\""},
           {"time[of]", "no run has variant \"of\"; choose from off, on"},
           {"time[size=1M]", "no sweep is named \"size\"; choose from variant, room"},
           {"time[on][off]", "does not vary with variant"},
           {"apps.track-push.hits[off]", "no such value at [off]"},
           {"best(time)", "unknown function \"best\"; choose from min, max"},
           {"min(time[off], room)", "does not vary with room"},
           {"trend(time, variant)", "goes along one sweep of numbers"},
           {std::string(10'000, '('), "nests too deeply"}}) {
    const std::string& text = formula;
    EXPECT_THAT(error_from([&] { of(text); }), HasSubstr(message));
  }
}

}  // namespace
}  // namespace prostore::lab
