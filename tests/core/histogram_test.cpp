#include "core/histogram.h"

#include <gtest/gtest.h>

namespace prostore {
namespace {

TEST(Histogram, PercentilesAreWithinOnePercentAtEveryScale) {
  for (const Duration unit : {Duration{1ns}, Duration{1us}, Duration{7ms}, Duration{1s}}) {
    Histogram histogram;
    for (int step = 1; step <= 1000; ++step) {
      histogram.add(unit * step);
    }
    for (const int percent : {1, 50, 99, 100}) {
      EXPECT_NEAR(to_seconds(histogram.percentile(percent)) / to_seconds(unit * percent * 10), 1,
                  0.01);
    }
    EXPECT_EQ(histogram.max(), unit * 1000);
    EXPECT_EQ(histogram.mean(), unit * 1001 / 2);
  }
}

TEST(Histogram, AnEmptyOneIsAllZeros) {
  const Histogram histogram;
  EXPECT_EQ(histogram.mean(), 0s);
  EXPECT_EQ(histogram.percentile(99), 0s);
}

}  // namespace
}  // namespace prostore
