#include "lab/sim/clients/addresses.h"

#include <numbers>
#include <numeric>

namespace prostore {
namespace {

// Gives a factor that permutes the blocks by multiplication modulo `blocks`, and takes neighbours
// far apart.
std::int64_t scattering_factor(std::int64_t blocks) {
  auto factor = static_cast<std::int64_t>(double(blocks) / std::numbers::phi);
  while (std::gcd(factor, blocks) != 1) {
    ++factor;
  }
  return factor;
}

}  // namespace

Addresses::Addresses(const Workload& workload, Bytes lun_size, Random random)
    : pattern_(workload.pattern),
      region_(workload.region_in(lun_size)),
      step_(pattern_ == Pattern::kStrided ? workload.stride : workload.request_size),
      blocks_((region_.bytes() - workload.request_size) / step_ + 1),
      zipf_exponent_(workload.zipf_exponent),
      scatter_(scattering_factor(blocks_)),
      run_(workload.run),
      random_(random) {}

Bytes Addresses::next() { return region_.start.offset() + step_ * next_block(); }

std::int64_t Addresses::next_block() {
  switch (pattern_) {
    case Pattern::kRandom:
    case Pattern::kZipf:
      return last_block_ = next_in_run();
    case Pattern::kBackward:
      return blocks_ - 1 - count_++ % blocks_;
    default:
      return count_++ % blocks_;
  }
}

std::int64_t Addresses::next_in_run() {
  if (count_++ % run_ != 0) {
    return (last_block_ + 1) % blocks_;
  }
  return pattern_ == Pattern::kRandom
             ? random_.below(blocks_)
             : static_cast<std::int64_t>(static_cast<__int128>(zipf_rank()) * scatter_ % blocks_);
}

// Hörmann and Derflinger's rejection-inversion (1996), which needs no table and, unlike Abseil's,
// takes exponents up to 1. Rank k owns the area under x^-exponent from k - 1/2 to k + 1/2. That is
// a little more than its weight, so a point is drawn from the whole area and the excess rejected.
std::int64_t Addresses::zipf_rank() {
  const double power = 1 - zipf_exponent_;
  const auto area_to = [power](double x) {
    return power == 0 ? std::log(x) : std::expm1(power * std::log(x)) / power;
  };
  const auto place_of = [power](double area) {
    return std::exp(power == 0 ? area : std::log1p(std::max(power * area, -1.0)) / power);
  };
  const double first = area_to(1.5) - 1;
  const double last = area_to(double(blocks_) + 0.5);
  while (true) {
    const double area = first + random_.fraction() * (last - first);
    const double rank = std::clamp(std::round(place_of(area)), 1.0, double(blocks_));
    if (area >= area_to(rank + 0.5) - std::pow(rank, -zipf_exponent_)) {
      return static_cast<std::int64_t>(rank);
    }
  }
}

}  // namespace prostore
