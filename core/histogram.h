#pragma once

#include <cstdint>
#include <vector>

#include "core/units.h"

namespace prostore {

// A distribution of durations in bounded memory. The mean and maximum are exact, and percentiles
// are within 1%. Every figure of an empty histogram is zero.
class Histogram {
 public:
  void add(Duration sample);

  std::int64_t count() const { return count_; }
  Duration mean() const { return count_ == 0 ? Duration{} : total_ / count_; }
  Duration max() const { return max_; }
  Duration percentile(double percent) const;

 private:
  std::vector<std::int64_t> buckets_;
  std::int64_t count_ = 0;
  Duration total_{};
  Duration max_{};
};

}  // namespace prostore
