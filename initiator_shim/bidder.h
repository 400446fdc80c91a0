#pragma once

#include <optional>

#include "initiator_shim/cache_config.h"
#include "initiator_shim/ghost_caches.h"
#include "initiator_shim/recent_share.h"

namespace prostore {

// How eagerly to do work that can wait. The pace is `kOrdinary` while no price is in force.
enum class Pace { kOrdinary, kAccelerate, kDefer };

// The client's side of the auction for the disk's time (CA-NFS 3). It derives bids from the state
// of the cache. Write-back or read-ahead is accelerated when its bid is at least the target's
// price, and deferred otherwise. A tie counts as a win, so a full cache always drains.
//
// In every method, `unwritten` is the memory taken by data that is not yet on the disk.
class Bidder {
 public:
  // `on_lapse` runs from a timer when the lease of the latest prices expires.
  Bidder(Clock& clock, const CacheConfig& config, std::function<void()> on_lapse);

  void on_prices(const Prices& prices);
  // Records a read. `ahead` is the part of it that read-ahead had already requested. Reads are
  // tracked only after the first price has arrived, so a shim that never gets a price pays nothing
  // for the tracking.
  void on_read(Extent read, Extent ahead, Bytes unwritten);

  Price write_back_bid(Bytes unwritten) const;
  Price read_ahead_bid(Bytes unwritten) const;
  Pace write_back_pace(Bytes unwritten) const;
  Pace read_ahead_pace(Bytes unwritten) const;

  // Whether a page that has just been written back should be evicted before pages that were read.
  bool yields_to_reads(PageNumber written) const;

 private:
  double dirty_share(Bytes unwritten) const;

  CacheConfig config_;
  Prices prices_;  // In force while the lease runs.
  Timer lease_;
  std::optional<GhostCaches> ghosts_;
  // Shares of the pages that were read recently.
  RecentShare read_again_;
  RecentShare ghost_share_;  // Found in a ghost cache, so a hit depends on the cache's size.
  RecentShare read_ahead_;
};

}  // namespace prostore
