// What the analytic model keeps of a trace (thesis 7.3.2). It knows of no drive and no layout.
#pragma once

#include <map>
#include <vector>

#include "core/request.h"

namespace prostore::model {

inline constexpr Duration kDefaultWindow = 100ms;

// Requests of one kind that arrive in one window and lie end to end.
struct Run {
  Op op = Op::kRead;
  int requests = 1;
  Extent extent;
  Duration first{};  // Its earliest and latest arrivals, since the trace began.
  Duration last{};
};

struct Fingerprint {
  Duration window = kDefaultWindow;
  // By each window's start, and by first arrival within it. Empty windows are left out.
  std::map<Duration, std::vector<Run>> windows;
};

class Fingerprinter {
 public:
  explicit Fingerprinter(Duration window) : print_{.window = window} {}

  // In any order. An empty request is passed over.
  void add(Op op, Extent extent, Duration arrival);
  Fingerprint finish() &&;

 private:
  Fingerprint print_;
};

}  // namespace prostore::model
