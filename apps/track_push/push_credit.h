#pragma once

#include <algorithm>
#include <utility>

#include "monitors/shim.h"

namespace prostore {

// Backs off from a client that does not use what it is pushed. A push takes the drive about as long
// as two small reads, so each must be paid for by two reads that a push served, or would have.
class PushCredit {
 public:
  // Pays for one push, if it can.
  bool spend(const Shim& shim) {
    earn(shim.push_hits - std::exchange(hits_seen_, shim.push_hits));
    if (reads_ < kReadsForAPush) {
      return false;
    }
    reads_ -= kReadsForAPush;
    return true;
  }

  void earn(std::int64_t reads) { reads_ = std::min(reads_ + reads, kMost); }

 private:
  static constexpr std::int64_t kReadsForAPush = 2;
  // Hits come long after their pushes, so a client starts with enough for a working set to show.
  static constexpr std::int64_t kMost = 64 * kReadsForAPush;

  std::int64_t reads_ = kMost;
  std::int64_t hits_seen_ = 0;
};

}  // namespace prostore
