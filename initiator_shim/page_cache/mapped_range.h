#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/units.h"

namespace prostore {

// The machine's page size, which may be larger than kPageSize.
Bytes system_page_size();

// Maps part of a file in order to ask the kernel about its pages. Nothing is read through the
// mapping, so a file that shrinks does no harm. If the file cannot be mapped, the range is empty.
class MappedRange {
 public:
  // Widens the range to whole pages.
  MappedRange(int fd, Bytes offset, Bytes size);
  MappedRange(const MappedRange&) = delete;
  MappedRange& operator=(const MappedRange&) = delete;
  ~MappedRange();

  std::span<std::byte> memory() const { return memory_; }
  // Returns, for each page, whether it is in the page cache and its read has completed.
  std::vector<bool> resident() const;
  // Faults in the pages whose entry is true, without read-ahead and without making them look
  // recently used.
  void populate(const std::vector<bool>& pages) const;

 private:
  std::span<std::byte> memory_;
};

// How much of the range is in the page cache.
Bytes cached_bytes(int fd, Bytes offset, Bytes size);

}  // namespace prostore
