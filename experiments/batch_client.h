#pragma once

#include <array>
#include <functional>
#include <random>

#include "core/clock.h"
#include "initiator_shim/cache.h"

namespace prostore {

// The thesis's synthetic client (3.1.5.1): it reads or writes a batch of random pages, one at a
// time, then pauses. It runs from its construction to its destruction.
class BatchClient {
 public:
  struct Pattern {
    Op op;
    int pages;
    Duration pause;
    std::uint64_t seed;
  };
  using OnRequest = std::function<void(Duration latency)>;

  // Running the clock throws Failure if a request fails.
  BatchClient(Clock& clock, Cache& cache, Pattern pattern, OnRequest on_request);

 private:
  void issue();

  Clock& clock_;
  Cache& cache_;
  Pattern pattern_;
  OnRequest on_request_;
  std::mt19937_64 random_;
  std::array<std::byte, kPageSize.count()> page_{};
  std::int64_t issued_ = 0;
  Timer timer_;
};

}  // namespace prostore
