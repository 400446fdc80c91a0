// A fingerprint is the summary of a trace that the analytic model works from (thesis 7.3.2). It
// does not depend on the drive or the layout.
#pragma once

#include <map>
#include <vector>

#include "core/request.h"

namespace prostore::model {

inline constexpr Duration kDefaultWindow = 100ms;

// A sequential run: requests of one kind that arrive in the same window and have adjacent
// addresses.
struct Run {
  Op op = Op::kRead;
  int requests = 1;
  Extent extent;
  Duration first{};  // The earliest and the latest arrival, counted from the trace's start.
  Duration last{};
};

struct Fingerprint {
  Duration window = kDefaultWindow;
  // Maps the start of each window to its runs, in order of first arrival. Empty windows are left
  // out.
  std::map<Duration, std::vector<Run>> windows;
};

// Builds a Fingerprint from a trace's requests.
class Fingerprinter {
 public:
  explicit Fingerprinter(Duration window) : print_{.window = window} {}

  // Requests may be added in any order. A request of zero length is ignored.
  void add(Op op, Extent extent, Duration arrival);
  Fingerprint finish() &&;

 private:
  Fingerprint print_;
};

}  // namespace prostore::model
