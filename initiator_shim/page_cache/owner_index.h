#pragma once

#include <set>

#include "initiator_shim/page_cache/disk_files.h"
#include "initiator_shim/page_cache/owner_map.h"

namespace prostore {

// Finds the files that own sectors, among those seen in use. It asks for their extents only when
// a signal names a range. An answer that is out of date wastes a read or misses one; it cannot
// give anyone wrong data, because the pages are read through the file.
class OwnerIndex {
 public:
  OwnerIndex(const EventLoop& loop, const DiskFiles& files);

  void on_use(FileId file, bool written);
  void forget(FileId file);

  std::vector<FileRange> owners_of(Extent extent);

 private:
  bool map(FileId file);

  const EventLoop& loop_;
  const DiskFiles& files_;
  OwnerMap map_;
  std::set<FileId> stale_;
  std::map<FileId, Instant> resting_until_;  // So that a large, busy file is not mapped each time.
};

}  // namespace prostore
