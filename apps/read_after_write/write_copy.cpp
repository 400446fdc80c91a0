#include "apps/read_after_write/write_copy.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cstring>

namespace prostore {
namespace {

std::vector<std::uint64_t> checksums_of(std::span<const std::byte> sectors) {
  std::vector<std::uint64_t> sums;
  sums.reserve(to_sectors(size_of(sectors)).count());
  for (; !sectors.empty(); sectors = sectors.subspan(kSectorSize.count())) {
    sums.push_back(XXH3_64bits(sectors.data(), kSectorSize.count()));
  }
  return sums;
}

}  // namespace

void WriteCopy::take_checksums() { checksums = checksums_of(*data); }

bool WriteCopy::matches(Sectors offset, std::span<const std::byte> sectors) const {
  if (data) {
    return std::memcmp(bytes(offset, to_sectors(size_of(sectors))).data(), sectors.data(),
                       sectors.size()) == 0;
  }
  const std::vector<std::uint64_t> sums = checksums_of(sectors);
  return std::equal(sums.begin(), sums.end(), checksums.begin() + offset.count());
}

}  // namespace prostore
