#include "initiator_shim/shim_disk.h"

#include <array>

#include "initiator_shim/join.h"

namespace prostore {
namespace {

constexpr Bytes kLargestPrefetch = 64_MiB;
constexpr std::array<std::byte, kPageSize.count()> kZeros{};

}  // namespace

// Whole pages are discarded, and the odd bytes at either end are written as zeros.
void ShimDisk::discard(Bytes offset, Bytes size, Done done) {
  const Bytes end = offset + size;
  const Bytes head_end = std::min(offset.round_up(kPageSize), end);
  const Bytes tail_start = std::max(end.round_down(kPageSize), head_end);
  const Join join(std::move(done));
  write(offset, std::span(kZeros).first((head_end - offset).count()), join.branch());
  write(tail_start, std::span(kZeros).first((end - tail_start).count()), join.branch());
  if (head_end < tail_start) {
    discard_pages(Extent::covering(head_end, tail_start - head_end), join.branch());
  }
  join.close();
}

Extent ShimDisk::blocks_covering(Bytes offset, Bytes size) const {
  const Bytes block = lun().block_size;
  return Extent::between(Lba::at(offset.round_down(block)),
                         Lba::at((offset + size).round_up(block)));
}

// One PUSH may fill at most half of the room, so that it cannot evict everything else.
Extent ShimDisk::bounded_push(Extent extent, Bytes room) const {
  extent = extent.intersection(whole_lun());
  extent.length = std::min(extent.length, to_sectors(std::min(room / 2, kLargestPrefetch)));
  return extent;
}

}  // namespace prostore
