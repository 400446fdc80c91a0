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
  void add(const Histogram& other);

  std::int64_t count() const { return count_; }
  Duration mean() const {
    return count_ == 0 ? Duration{} : Duration(std::int64_t(total_ / count_));
  }
  double total_seconds() const { return double(total_) / 1e9; }
  Duration max() const { return max_; }
  Duration percentile(double percent) const;

 private:
  std::vector<std::int64_t> buckets_;
  std::int64_t count_ = 0;
  __int128 total_ = 0;  // Nanoseconds. The waits at an overloaded disk add up to millennia.
  Duration max_{};
};

}  // namespace prostore
