#pragma once

#include <absl/container/btree_set.h>

#include <deque>
#include <list>
#include <vector>

#include "initiator_shim/bidder.h"
#include "initiator_shim/block_link.h"
#include "initiator_shim/cache_config.h"
#include "initiator_shim/dirty_pages.h"
#include "initiator_shim/durability.h"

namespace prostore {

// Gets dirty data to the disk. Left alone it does as Linux does with one file: when the oldest data
// expires, or the flush point is passed, it writes everything, in ascending order. That burst is
// what pulls are there to prevent. Data whose write fails stays dirty, and is tried again.
//
// Under a price, the auction takes the place of the flush point (CA-NFS 2.1): data is written as it
// comes while the bid wins, and held while it loses. What expires or is synced goes regardless.
class WriteBack {
 public:
  using Pulled = std::function<void(Sectors written)>;

  // `on_progress` hears of each write that ends, and of the end of a pause after failures.
  WriteBack(Clock& clock, const CacheConfig& config, PageTable& pages, BlockLink& link,
            const Bidder& bidder, Durability& durability, Done on_progress);

  // The sectors have new data in the page table.
  void add(Extent extent);
  // Starts whatever is called for. Only a change of price needs this from outside.
  void review();

  // For a discard: `pause` starts no write until `resume`, and says whether those in flight are
  // clear of `extent`. In between, `forget` takes a page whose data is no longer wanted.
  bool pause(Extent extent);
  void forget(Page& page);
  void resume();

  // Writes what is dirty now, and tries all of it even if some fails.
  void write_all(Done done);
  // Writes about `limit` sectors: those of `range`, or else the oldest. Zero writes is no limit.
  void pull(std::optional<Extent> range, Sectors limit, int max_writes, Pulled done);

  Sectors dirty() const { return dirty_.sectors(); }
  std::vector<Extent> dirty_runs() const { return dirty_.sample(kMostDirtyRuns); }
  // None if nothing waits for its expiry.
  std::optional<Duration> expires_in() const;
  // The longest that any data has gone from its write until it was on the disk, or until now.
  Duration longest_dirty() const;
  // The memory that data not yet on the disk takes.
  Bytes held() const;

 private:
  struct Write {
    Extent extent;
    std::vector<std::byte> data;
    std::vector<Page::Age> ages;  // Of each page.
    std::uint64_t oldest_age;

    Instant dirty_since() const { return std::ranges::min(ages, {}, &Page::Age::time).time; }
  };
  struct Waiter {
    std::uint64_t age;  // It waits for everything up to this.
    Done done;
    std::error_code error;
  };
  // Dirty pages that are to be written in ascending order.
  struct Sweep {
    absl::btree_set<PageNumber> pages;
    PageNumber position = 0;
  };

  Instant next_expiry() const;
  Instant accelerate();
  void make_due(Instant dirtied_by = Instant::max());
  void advance(Sweep& sweep, std::size_t most_in_flight);
  void on_clean(const Page& page);
  void start(Extent extent, Cause cause, Done done);
  void finish(std::list<Write>::iterator write, std::error_code error);
  void release_waiters();
  std::uint64_t oldest_unwritten() const;
  bool backing_off() const { return clock_.now() < retry_at_; }

  Clock& clock_;
  CacheConfig config_;
  PageTable& pages_;
  BlockLink& link_;
  const Bidder& bidder_;
  Durability& durability_;
  Done on_progress_;
  DirtyPages dirty_;
  Sweep due_;
  std::uint64_t due_through_ = 0;  // Pages up to this age have been made due.
  bool bursting_ = false;  // Pages may be due that have not expired, and that no sync waits for.
  Sweep early_;            // Goes on only while the bid wins.
  std::list<Write> writes_;
  std::deque<Waiter> waiters_;
  bool paused_ = false;
  Instant retry_at_;
  Duration longest_dirty_{};
  Timer review_timer_;
};

}  // namespace prostore
