#include "core/price.h"

#include "tests/support/helpers.h"

namespace prostore {
namespace {

TEST(Price, FollowsThePapersFormula) {
  EXPECT_EQ(price_at(0, 9), Price{});
  EXPECT_EQ(price_at(0.5, 9), kHighestPrice / 4);  // (3 - 1) / (9 - 1)
  EXPECT_EQ(price_at(1, 9), kHighestPrice);
}

TEST(Price, IsLinearAtTheLeastSteepnessAndLateAtTheMost) {
  EXPECT_EQ(price_at(0.5, kLeastSteepness), kHighestPrice / 2);
  EXPECT_LT(price_at(0.8, kMostSteepness), kLeastBid);
}

TEST(Price, StaysInRangeWhateverTheUtilization) {
  EXPECT_EQ(price_at(-1, 2), Price{});
  EXPECT_EQ(price_at(1e9, kMostSteepness), kHighestPrice);
}

}  // namespace
}  // namespace prostore
