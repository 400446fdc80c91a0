#pragma once

#include <optional>

#include "initiator_shim/cache_config.h"
#include "initiator_shim/ghost_caches.h"
#include "initiator_shim/recent_share.h"

namespace prostore {

// How to go about work that can wait. It is ordinary while the target names no price.
enum class Pace { kOrdinary, kAccelerate, kDefer };

// The client's side of the auction (CA-NFS 3). It prices the cache's own resources, and work goes
// ahead when that bid meets the target's price. A tie goes ahead, so a full cache always drains.
// In each call, `unwritten` is the memory that data not yet on the disk takes.
class Bidder {
 public:
  Bidder(Clock& clock, const CacheConfig& config, std::function<void()> on_lapse);

  void on_prices(const Prices& prices);
  // `ahead` is the part of the read that read-ahead had asked for. Reads are followed from the
  // first price on, so a shim that never hears one pays nothing for it.
  void on_read(Extent read, Extent ahead, Bytes unwritten);

  Price write_back_bid(Bytes unwritten) const;
  Price read_ahead_bid(Bytes unwritten) const;
  Pace write_back_pace(Bytes unwritten) const;
  Pace read_ahead_pace(Bytes unwritten) const;

  // Whether a page that has just been written back should make room before the read data does.
  bool yields_to_reads(PageNumber written) const;

 private:
  double dirty_share(Bytes unwritten) const;

  CacheConfig config_;
  Prices prices_;  // In force while the lease runs.
  Timer lease_;
  std::optional<GhostCaches> ghosts_;
  // Of the pages read:
  RecentShare read_again_;
  RecentShare at_stake_;  // In a ghost cache.
  RecentShare read_ahead_;
};

}  // namespace prostore
