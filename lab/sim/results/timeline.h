#pragma once

#include <vector>

#include "core/units.h"

namespace prostore {

// Latencies in the order of their completion, in bounded memory. When there are too many, each
// sample stands for several neighbours and is the worst of them, so no spike is lost.
class Timeline {
 public:
  struct Sample {
    Duration time;  // Of the arrival, since the run began.
    Duration latency;
  };

  void add(Sample sample);

  const std::vector<Sample>& samples() const { return samples_; }
  // How many latencies each sample stands for.
  std::int64_t stride() const { return stride_; }

 private:
  std::vector<Sample> samples_;
  std::int64_t stride_ = 1;
  std::int64_t room_in_last_ = 0;
};

}  // namespace prostore
