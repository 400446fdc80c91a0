#pragma once

#include <cmath>
#include <cstdint>
#include <random>

namespace prostore {

// The standard fixes what its generators give but not what its distributions do, so these are
// spelled out, and a seed means the same with any library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : generator_(seed) {}

  // An independent stream.
  Random fork() { return Random(generator_()); }

  std::int64_t below(std::int64_t bound) {
    return static_cast<std::int64_t>(static_cast<__int128>(generator_()) * bound >> 64);
  }
  // From 0 up to, but without, 1.
  double fraction() { return double(generator_() >> 11) * 0x1p-53; }
  // With a mean of 1.
  double exponential() { return -std::log1p(-fraction()); }

 private:
  std::mt19937_64 generator_;
};

}  // namespace prostore
