#pragma once

#include <set>

#include "initiator_shim/page_cache/disk_files.h"
#include "initiator_shim/page_cache/owner_map.h"

namespace prostore {

// Finds which of the files seen in use own given sectors. It asks for their extents (FIEMAP) only
// when a signal names a range. A stale answer can waste a read or miss one, but it cannot give
// anyone wrong data, because the pages are read through the file.
class OwnerIndex {
 public:
  OwnerIndex(const EventLoop& loop, const DiskFiles& files);

  // Marks the file's extents as stale if it was written, or if they are not known yet.
  void on_use(FileId file, bool written);
  void forget(FileId file);

  // Returns the file ranges that are stored in `extent`, in disk order. It first refreshes stale
  // files for a limited time, so it blocks, and the result may be incomplete.
  std::vector<FileRange> owners_of(Extent extent);

 private:
  bool map(FileId file);

  const EventLoop& loop_;
  const DiskFiles& files_;
  OwnerMap map_;
  std::set<FileId> stale_;
  // When each file that was slow to map may be mapped again, so that a large, busy file is not
  // mapped for every signal.
  std::map<FileId, Instant> resting_until_;
};

}  // namespace prostore
