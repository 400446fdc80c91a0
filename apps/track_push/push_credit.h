#pragma once

#include <algorithm>
#include <utility>

#include "monitors/shim.h"

namespace prostore {

// Backs off from a client that does not use what it is pushed. A push takes the drive as long as
// two or three small reads, and displaces cached data, so each must be paid for by four reads that
// a push served or would have served.
class PushCredit {
 public:
  // Deducts the cost of one push and gives true, or gives false if the client has too little
  // credit.
  bool spend(const Shim& shim) {
    earn(shim.push_hits - std::exchange(hits_seen_, shim.push_hits));
    if (reads_ < kReadsForAPush) {
      return false;
    }
    reads_ -= kReadsForAPush;
    return true;
  }

  void earn(std::int64_t reads) { reads_ = std::clamp<std::int64_t>(reads_ + reads, 0, kMost); }

 private:
  static constexpr std::int64_t kReadsForAPush = 4;
  // Hits come long after their pushes, so a client starts with enough for a working set to show.
  static constexpr std::int64_t kMost = 64 * kReadsForAPush;

  std::int64_t reads_ = kMost;
  std::int64_t hits_seen_ = 0;
};

}  // namespace prostore
