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

// Writes a cache's dirty data to the disk. By default it behaves as Linux does with one file: when
// the oldest data expires, or the dirty share passes the flush point, it writes everything in
// ascending order. PULLs exist to prevent that burst. Data whose write fails stays dirty, and is
// retried later.
//
// While a price is in force, the auction replaces the flush point (CA-NFS 2.1): data is written
// early while the bid wins, and held back while it loses. Data that expires or is synced is written
// at any price.
class WriteBack {
 public:
  using Pulled = std::function<void(Sectors written)>;

  // `on_progress` runs with the result of each write that ends. It also runs, with no error, after
  // each timed review, such as the one that ends the back-off after a failure.
  WriteBack(Clock& clock, const CacheConfig& config, PageTable& pages, BlockLink& link,
            const Bidder& bidder, Durability& durability, Done on_progress);

  // Marks `extent` dirty. The page table must already hold its new data.
  void add(Extent extent);
  // Starts any writes that are due. Callers need this only when the price has changed or lapsed.
  void review();

  // Starts no further write until `resume`, so that a discard can run. Returns true if no write in
  // flight overlaps `extent`.
  bool pause(Extent extent);
  // Marks a discarded page clean without writing it. Call it between `pause` and `resume`.
  void forget(Page& page);
  void resume();

  // Writes everything that is dirty now. If some writes fail it still tries the rest, and then
  // calls `done` with an error.
  void write_all(Done done);
  // Writes about `limit` dirty sectors from `range`, or the oldest if there is no range, in at most
  // `max_writes` writes (zero means no limit). `done` gets the sectors written successfully. It
  // writes nothing while paused, or while backing off after a failure.
  void pull(std::optional<Extent> range, Sectors limit, int max_writes, Pulled done);
  // Is like a `pull` without a range, but goes round the LUN in ascending order.
  void pull_in_order(Sectors limit, int max_writes, Pulled done);

  Sectors dirty() const { return dirty_.sectors(); }
  std::vector<Extent> dirty_runs() const { return dirty_.sample(kMostDirtyRuns); }
  // The time until the next dirty data expires. None if all dirty data is already due.
  std::optional<Duration> expires_in() const;
  // The longest time that any data has waited to reach the disk, including data that still waits.
  Duration longest_dirty() const;
  // The memory taken by pages that are dirty or being written.
  Bytes held() const;

 private:
  struct Write {
    Extent extent;
    std::vector<std::byte> data;
    std::vector<Page::Age> ages;  // One for each page.
    std::uint64_t oldest_age;

    Instant dirty_since() const { return std::ranges::min(ages, {}, &Page::Age::time).time; }
  };
  struct Waiter {
    std::uint64_t age;  // It waits for all pages with an age number up to this one.
    Done done;
    std::error_code error;
  };
  // Dirty pages that are to be written in ascending order.
  struct Sweep {
    absl::btree_set<PageNumber> pages;
    PageNumber position = 0;
  };

  // Gives a pull's next run of at most this length, or an empty one if there is none.
  using NextRun = std::function<Extent(Sectors longest)>;

  void pull_runs(const NextRun& next_run, Sectors limit, int max_writes, Pulled done);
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
  Sweep early_;            // Advances only while the bid wins.
  PageNumber pull_position_ = 0;
  std::list<Write> writes_;
  std::deque<Waiter> waiters_;
  bool paused_ = false;
  Instant retry_at_;
  Duration longest_dirty_{};
  Timer review_timer_;
};

}  // namespace prostore
