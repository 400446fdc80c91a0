// Arithmetic on 4 KiB pages of a disk.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "core/units.h"

namespace prostore {

using PageNumber = std::int64_t;

inline constexpr Sectors kPageSectors = to_sectors(kPageSize);

constexpr PageNumber page_of(Lba lba) { return lba.offset() / kPageSize; }
constexpr Extent extent_of(PageNumber page) { return {Lba::at(kPageSize * page), kPageSectors}; }

// The page after the last one that `extent` touches.
constexpr PageNumber page_after(Extent extent) {
  return extent.empty() ? page_of(extent.start) : page_of(extent.end() - Sectors{1}) + 1;
}

// Widens `extent` to page boundaries.
constexpr Extent pages_around(Extent extent) {
  return Extent::between(extent_of(page_of(extent.start)).start,
                         extent_of(page_after(extent)).start);
}

// Narrows `extent` to the whole pages that it contains.
constexpr Extent pages_inside(Extent extent) {
  return Extent::between(Lba::at(extent.start.offset().round_up(kPageSize)),
                         extent_of(page_of(extent.end())).start);
}

// Gives the bytes of `part` within a buffer whose first sector is `buffer_start`.
template <class Buffer>
constexpr auto slice(Buffer&& buffer, Lba buffer_start, Extent part) {
  return std::span(buffer).subspan(to_bytes(part.start - buffer_start).count(),
                                   part.bytes().count());
}

inline bool all_zeros(std::span<const std::byte> data) {
  return data.empty() || (data[0] == std::byte{} &&
                          std::memcmp(data.data(), data.data() + 1, data.size() - 1) == 0);
}

// `to` must have room. Use this in place of std::ranges::copy, which in GCC 12 copies const bytes
// one at a time.
inline void copy_bytes(std::span<const std::byte> from, std::span<std::byte> to) {
  std::copy(from.begin(), from.end(), to.begin());
}

}  // namespace prostore
