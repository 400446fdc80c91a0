#pragma once

#include <memory>

#include "initiator_shim/page_cache/file_range.h"

namespace prostore {

// Asks the kernel which pages of a file or block device are dirty, without any I/O to them. A page
// that is being written is not dirty.
class DirtyProbe {
 public:
  // The most that `may_be_dirty` takes.
  static constexpr Bytes kLongestRange = 1_GiB;

  virtual ~DirtyProbe() = default;

  // Call this once for a descriptor, before the others.
  virtual void prepare(int /*fd*/) const {}
  // Cheap. It may say true of a clean range.
  virtual bool may_be_dirty(int fd, Bytes offset, Bytes size) const = 0;
  virtual ChunkMask dirty_pages(int fd, Bytes chunk) const = 0;
};

// Null before Linux 6.5.
std::unique_ptr<DirtyProbe> make_cachestat_probe();
// Needs Linux 5.14 and root. Throws Failure.
std::unique_ptr<DirtyProbe> make_page_flags_probe();

}  // namespace prostore
