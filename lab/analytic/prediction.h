// The analytic model (thesis 7.3 and 7.4.3). It uses descriptions of drives and arrays, and nothing
// that simulates them. docs/model.md has the equations.
#pragma once

#include "lab/analytic/fingerprint.h"
#include "lab/analytic/setup.h"

namespace prostore::model {

// A window that has requests.
struct WindowPrediction {
  Duration start{};
  std::int64_t requests = 0;
  Bytes bytes;
  Duration latency{};  // The mean.
  Duration elapsed{};  // The work of the busiest disk, or of the controller.
  int spinning = 0;

  double bytes_per_second() const { return double(bytes.count()) / to_seconds(elapsed); }
};

struct Prediction {
  std::vector<WindowPrediction> windows;
  Duration duration{};  // From time zero.
  Energy energy;
  int shifts_up = 0;
  int shifts_down = 0;
  Bytes copied;

  // These are zero without requests.
  std::int64_t requests() const;
  Duration mean_latency() const;
  double bytes_per_second() const;  // While there is work.
};

// The setup must have passed its check. The run lasts until `settle` after the last request is
// done.
Prediction predict(const Fingerprint& print, const Setup& setup, Duration settle = {});

}  // namespace prostore::model
