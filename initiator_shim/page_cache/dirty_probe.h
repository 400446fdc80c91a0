#pragma once

#include <memory>

#include "initiator_shim/page_cache/file_range.h"

namespace prostore {

// Asks the kernel which pages of a file or block device are dirty, without any I/O to them. A page
// that is being written is not dirty.
class DirtyProbe {
 public:
  // The largest `size` that `may_be_dirty` accepts.
  static constexpr Bytes kLongestRange = 1_GiB;

  virtual ~DirtyProbe() = default;

  // Call this once for each descriptor before probing it. It may change the descriptor's flags.
  virtual void prepare(int /*fd*/) const {}
  // A cheap test of a large range. False means that the range is clean; true proves nothing.
  virtual bool may_be_dirty(int fd, Bytes offset, Bytes size) const = 0;
  // Returns the dirty pages of the chunk that starts at the offset `chunk`.
  virtual ChunkMask dirty_pages(int fd, Bytes chunk) const = 0;
};

// Makes a probe that uses cachestat(2). Returns null if the kernel lacks it, as before Linux 6.5.
std::unique_ptr<DirtyProbe> make_cachestat_probe();
// Makes a probe that reads /proc/kpageflags, which needs Linux 5.14 and root. Throws Failure if it
// cannot open the files in /proc.
std::unique_ptr<DirtyProbe> make_page_flags_probe();

}  // namespace prostore
