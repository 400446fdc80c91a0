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

TEST(Histogram, TwoAddUpEvenToMoreThanTheClockHolds) {
  Histogram slow;
  for (int sample = 0; sample < 1000; ++sample) {
    slow.add(8760h);
  }
  Histogram both;
  both.add(8760h - 1001s);
  both.add(slow);
  EXPECT_EQ(both.count(), 1001);
  EXPECT_EQ(both.mean(), 8760h - 1s);
  EXPECT_EQ(both.max(), 8760h);
}

TEST(Histogram, AnEmptyOneIsAllZeros) {
  const Histogram histogram;
  EXPECT_EQ(histogram.mean(), 0s);
  EXPECT_EQ(histogram.percentile(99), 0s);
}

}  // namespace
}  // namespace prostore
