#include "lab/traces/working_set.h"

#include <absl/container/flat_hash_map.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <array>
#include <bit>

namespace prostore {
namespace {

constexpr std::int64_t kPagesOfARegion = 64;
// More than Linux, SCSI or fio can ask for at once. It bounds the work that one bad line makes.
constexpr Bytes kLongestRequest = 4_GiB;

// Abseil's own hash changes from run to run, and so would the estimate.
std::uint64_t hash_of(int device, std::int64_t region) {
  const std::array<std::int64_t, 2> key{device, region};
  return XXH3_64bits(key.data(), sizeof key);
}

}  // namespace

struct RegionPages {
  std::uint64_t read = 0;
  std::uint64_t written = 0;
};

struct WorkingSet::Regions : absl::flat_hash_map<std::uint64_t, RegionPages> {};

WorkingSet::WorkingSet(std::size_t most_regions)
    : regions_(std::make_unique<Regions>()), most_regions_(most_regions) {}

WorkingSet::~WorkingSet() = default;

void WorkingSet::add(const TraceRecord& record) {
  if (record.size == Bytes{}) {
    return;
  }
  cut_ = cut_ || record.size > kLongestRequest;
  const std::int64_t end =
      (record.offset + std::min(record.size, kLongestRequest)).round_up(kPageSize) / kPageSize;
  for (std::int64_t page = record.offset / kPageSize, count = 0; page < end; page += count) {
    const std::int64_t first = page % kPagesOfARegion;
    count = std::min(end - page, kPagesOfARegion - first);
    if (const auto hash = hash_of(record.device, page / kPagesOfARegion); is_sampled(hash)) {
      RegionPages& pages = (*regions_)[hash];
      (record.op == Op::kRead ? pages.read : pages.written) |=
          ~std::uint64_t{0} >> (kPagesOfARegion - count) << first;
    }
  }
  while (regions_->size() > most_regions_) {
    ++halvings_;
    absl::erase_if(*regions_, [this](const auto& region) { return !is_sampled(region.first); });
  }
}

WorkingSet::Size WorkingSet::size() const {
  const Bytes weight = kPageSize * (std::int64_t{1} << halvings_);
  Size size{.exact = halvings_ == 0 && !cut_};
  for (const auto& [hash, pages] : *regions_) {
    size.touched += weight * std::popcount(pages.read | pages.written);
    size.read += weight * std::popcount(pages.read);
    size.written += weight * std::popcount(pages.written);
  }
  return size;
}

bool WorkingSet::is_sampled(std::uint64_t hash) const {
  return std::countl_zero(hash) >= halvings_;
}

}  // namespace prostore
