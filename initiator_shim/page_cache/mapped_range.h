#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/units.h"

namespace prostore {

// The machine's, which may be larger than kPageSize.
Bytes system_page_size();

// Part of a file, mapped in order to ask the kernel about its pages. Nothing reads through it, so
// a file that shrinks does no harm. If the file cannot be mapped, it has no pages.
class MappedRange {
 public:
  // Widens the range to whole pages.
  MappedRange(int fd, Bytes offset, Bytes size);
  MappedRange(const MappedRange&) = delete;
  MappedRange& operator=(const MappedRange&) = delete;
  ~MappedRange();

  std::span<std::byte> memory() const { return memory_; }
  // For each page, whether it is cached and has been read.
  std::vector<bool> resident() const;
  // Maps these of its pages, without reading ahead or making them seem used.
  void populate(const std::vector<bool>& pages) const;

 private:
  std::span<std::byte> memory_;
};

// How much of the range is in the page cache.
Bytes cached_bytes(int fd, Bytes offset, Bytes size);

}  // namespace prostore
