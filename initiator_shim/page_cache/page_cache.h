#pragma once

#include "initiator_shim/page_cache/dirty_tracker.h"
#include "initiator_shim/page_cache/owner_index.h"

namespace prostore {

// Does what signals ask with the kernel's page cache of one disk. Its calls block until their I/O
// is done. They wait by watching the disk's counters, with no file open: an open file would keep
// its file system busy, and waiting on one would use up the report of a write error that its owner
// is due.
class PageCache {
 public:
  // `on_scan` hears whenever `dirty` may have changed between calls. Throws Failure.
  PageCache(EventLoop& loop, const BlockDevice& disk, std::unique_ptr<DirtyProbe> probe,
            std::function<void()> on_scan);

  // Gives what was written. A write is a run of consecutive pages of one file; zero is no limit.
  Bytes pull(std::optional<Extent> range, Bytes limit, int max_writes);
  // Gives how much of the extent is cached afterwards.
  Bytes prefetch(Extent extent);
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
  bool may_be_reading_ = false;  // For a PUSH that has been answered.
};

}  // namespace prostore
