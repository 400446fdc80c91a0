#include "core/histogram.h"

#include <bit>
#include <cmath>
#include <functional>

namespace prostore {
namespace {

// Each power of two is cut into 64 equal buckets.
constexpr int kPrecisionBits = 6;

std::size_t bucket_of(std::uint64_t nanoseconds) {
  const int shift = std::max(0, static_cast<int>(std::bit_width(nanoseconds)) - kPrecisionBits - 1);
  return (static_cast<std::size_t>(shift) << kPrecisionBits) + (nanoseconds >> shift);
}

Duration middle_of(std::size_t bucket) {
  const std::size_t shift = std::max<std::size_t>(bucket >> kPrecisionBits, 1) - 1;
  const std::uint64_t lowest = (bucket - (shift << kPrecisionBits)) << shift;
  return Duration(lowest + (std::uint64_t{1} << shift) / 2);
}

}  // namespace

void Histogram::add(Duration sample) {
  sample = std::max(sample, Duration{});
  const std::size_t bucket = bucket_of(sample.count());
  if (bucket >= buckets_.size()) {
    buckets_.resize(bucket + 1);
  }
  ++buckets_[bucket];
  ++count_;
  total_ += sample.count();
  max_ = std::max(max_, sample);
}

void Histogram::add(const Histogram& other) {
  buckets_.resize(std::max(buckets_.size(), other.buckets_.size()));
  std::ranges::transform(other.buckets_, buckets_, buckets_.begin(), std::plus{});
  count_ += other.count_;
  total_ += other.total_;
  max_ = std::max(max_, other.max_);
}

Duration Histogram::percentile(double percent) const {
  const auto rank = std::max(1LL, std::llround(std::ceil(double(count_) * percent / 100)));
  std::int64_t seen = 0;
  for (std::size_t bucket = 0; bucket < buckets_.size(); ++bucket) {
    seen += buckets_[bucket];
    if (seen >= rank) {
      return std::min(middle_of(bucket), max_);
    }
  }
  return max_;
}

}  // namespace prostore
