#pragma once

#include "core/units.h"

namespace prostore {

// How long a shim takes to act on a signal, estimated as TCP does (RFC 6298).
class RoundTrip {
 public:
  void add(Duration sample) {
    deviation_ += (std::chrono::abs(sample - mean_) - deviation_) / 4;
    mean_ += (sample - mean_) / 8;
  }

  Duration mean() const { return mean_; }
  // Gives a time that few round trips exceed.
  Duration high() const { return mean_ + deviation_ * 2; }

 private:
  Duration mean_ = 300us;
  Duration deviation_ = 50us;
};

}  // namespace prostore
