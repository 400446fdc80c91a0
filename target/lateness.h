#pragma once

#include <optional>
#include <string>

#include "core/histogram.h"

namespace prostore {

// Measures how long after their modelled time commands were answered, and warns when that is too
// long for the emulation to be trusted.
class Lateness {
 public:
  // Pass false for a disk that models no delay, which has no deadline to miss.
  explicit Lateness(bool warns) : warns_(warns) {}

  // Records one answer. Gives a warning, at most once a minute, if the host has not kept up.
  std::optional<std::string> add(Instant now, Duration lateness);

  const Histogram& histogram() const { return histogram_; }
  // Seconds in which the host did not keep up.
  std::int64_t bad_seconds() const { return bad_seconds_; }

 private:
  bool warns_;
  Histogram histogram_;
  Instant second_start_;
  Duration excess_{};  // In this second.
  std::int64_t bad_seconds_ = 0;
  Instant quiet_until_;
};

}  // namespace prostore
