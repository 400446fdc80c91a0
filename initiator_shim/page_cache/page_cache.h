#pragma once

#include "initiator_shim/page_cache/dirty_tracker.h"
#include "initiator_shim/page_cache/owner_index.h"

namespace prostore {

// Carries out signals on the kernel's page cache of one disk. Calls block until their I/O is done,
// or until a time limit passes. They wait by watching the disk's counters, with no file open. An
// open file would keep its file system busy, and waiting on a file would consume the report of a
// write error that the file's owner should get.
class PageCache {
 public:
  // `on_scan` runs from the loop whenever a background scan may have changed `dirty()`. Throws
  // Failure.
  PageCache(EventLoop& loop, const BlockDevice& disk, std::unique_ptr<DirtyProbe> probe,
            std::function<void()> on_scan);

  // Writes back about `limit` of dirty data from `range`, or the oldest if there is no range, and
  // returns how much was written. `max_writes` limits the number of runs of consecutive pages of
  // one file; zero means no limit.
  Bytes pull(std::optional<Extent> range, Bytes limit, int max_writes);
  // Reads `extent` into the page caches of the files or devices that own it. Returns how much of it
  // is cached afterwards.
  Bytes prefetch(Extent extent);
  // Evicts the clean pages that hold `extent`, and may evict clean neighbours. Dirty pages stay.
  void drop(Extent extent);

  Bytes dirty() { return tracker_.dirty_map().total(); }

 private:
  std::vector<FileRange> copies_of(Extent extent);
  std::optional<FileRange> start_writing(FileRange run, Bytes& cleaned);
  Bytes cached(const std::vector<FileRange>& ranges) const;
  void evict_clean(const FileDescriptor& file, FileRange range);

  EventLoop& loop_;
  BlockDevice disk_;
  DiskFiles files_;
  DirtyTracker tracker_;
  OwnerIndex owners_;
  bool may_be_reading_ = false;  // Reads for a PUSH that was answered may still be in flight.
};

}  // namespace prostore
