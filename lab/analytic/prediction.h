// The analytic model (thesis 7.3 and 7.4.3). It works from descriptions of drives and arrays, and
// uses none of the simulator's code for them. docs/arrays.md has the equations.
#pragma once

#include "lab/analytic/fingerprint.h"
#include "lab/analytic/setup.h"

namespace prostore::model {

// The prediction for one window of time that has requests.
struct WindowPrediction {
  Duration start{};
  std::int64_t requests = 0;
  Bytes bytes;
  Duration latency{};  // The mean over the window's requests.
  Duration elapsed{};  // The busy time of the busiest disk, or of the controller if that is longer.
  int spinning = 0;

  double bytes_per_second() const { return double(bytes.count()) / to_seconds(elapsed); }
};

// The prediction for a whole trace on one layout.
struct Prediction {
  std::vector<WindowPrediction> windows;
  Duration duration{};  // From time zero to the end of the run.
  Energy energy;
  int shifts_up = 0;
  int shifts_down = 0;
  Bytes copied;

  // The next three methods return zero if the trace has no requests.
  std::int64_t requests() const;
  Duration mean_latency() const;
  double bytes_per_second() const;  // Counts only the time in which there is work.
};

// Predicts the latency and energy of a fingerprinted trace. `setup` must have passed Setup::check.
// The run ends `settle` after the last request completes.
Prediction predict(const Fingerprint& print, const Setup& setup, Duration settle = {});

}  // namespace prostore::model
