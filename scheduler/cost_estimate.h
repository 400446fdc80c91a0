#pragma once

#include "core/units.h"

namespace prostore {

// An amount of I/O, in the two units whose costs CostEstimate learns.
struct Work {
  std::int64_t seeks = 0;  // The number of requests that did not continue the one before.
  Bytes sequential;        // The total size of the requests that did.

  Work& operator+=(Work other) {
    return *this = {seeks + other.seeks, sequential + other.sequential};
  }
  Work& operator-=(Work other) {
    return *this = {seeks - other.seeks, sequential - other.sequential};
  }
};

// Moving estimates of what a random request and a sequential mebibyte cost one stream, learnt from
// completions alone (QBox 3.1).
//
// Each window of busy time gives one equation, seeks x random + mebibytes x sequential = time. The
// estimates move towards that line, each by its part in the window. That is the paper's projection,
// which unlike its intersections never gives a negative cost, and needs no second window.
class CostEstimate {
 public:
  Duration of(Work work) const;

  // Adjusts the estimates, given that the device took the time `busy` for the work `done`.
  void learn(Work done, Duration busy);

  Duration random() const { return of({.seeks = 1}); }
  Duration sequential() const { return of({.sequential = 1_MiB}); }

 private:
  double seconds_a_seek_ = 0.01;
  double seconds_a_mebibyte_ = 0.01;
};

}  // namespace prostore
