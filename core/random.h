#pragma once

#include <cmath>
#include <cstdint>
#include <random>

namespace prostore {

// A seeded source of random numbers. The C++ standard fixes the output of its generators but not of
// its distributions, so this class has its own, and a seed gives the same run with any library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : generator_(seed) {}

  // Gives an independent generator, seeded from this one.
  Random fork() { return Random(generator_()); }

  std::int64_t below(std::int64_t bound) {
    return static_cast<std::int64_t>(static_cast<__int128>(generator_()) * bound >> 64);
  }
  // Gives a uniform value in [0, 1).
  double fraction() { return double(generator_() >> 11) * 0x1p-53; }
  // Gives an exponentially distributed value with a mean of 1.
  double exponential() { return -std::log1p(-fraction()); }

 private:
  std::mt19937_64 generator_;
};

}  // namespace prostore
