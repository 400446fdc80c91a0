#include "emulator/ram_store.h"

namespace prostore {
namespace {

// Bounds the time that one query about a large written region can take.
constexpr PageNumber kLongestRunPages = 16'384;

}  // namespace

IoStatus RamStore::read(Lba start, std::span<std::byte> data) {
  const Extent extent{start, to_sectors(size_of(data))};
  Lba filled = start;
  for (auto page = pages_.lower_bound(page_of(start));
       page != pages_.end() && page->first < page_after(extent); ++page) {
    const Extent whole = extent_of(page->first);
    const Extent part = whole.intersection(extent);
    std::ranges::fill(slice(data, start, Extent::between(filled, part.start)), std::byte{});
    copy_bytes(slice(*page->second, whole.start, part), slice(data, start, part));
    filled = part.end();
  }
  std::ranges::fill(slice(data, start, Extent::between(filled, extent.end())), std::byte{});
  return IoStatus::kOk;
}

std::int64_t RamStore::missing_pages(Extent extent) const {
  const PageNumber first = page_of(extent.start);
  const PageNumber end = page_after(extent);
  return end - first - std::distance(pages_.lower_bound(first), pages_.lower_bound(end));
}

IoStatus RamStore::write(Lba start, std::span<const std::byte> data) {
  const Extent extent{start, to_sectors(size_of(data))};
  if (allocated() + kPageSize * missing_pages(extent) > limit_) {
    return IoStatus::kNoSpace;
  }
  for (PageNumber number = page_of(start); number < page_after(extent); ++number) {
    auto page = pages_.lower_bound(number);
    if (page == pages_.end() || page->first != number) {
      page = pages_.emplace_hint(page, number, std::make_unique<Page>());
    }
    const Extent whole = extent_of(number);
    const Extent part = whole.intersection(extent);
    copy_bytes(slice(data, start, part), slice(*page->second, whole.start, part));
  }
  return IoStatus::kOk;
}

IoStatus RamStore::discard(Extent extent) {
  auto page = pages_.lower_bound(page_of(extent.start));
  while (page != pages_.end() && page->first < page_after(extent)) {
    const Extent whole = extent_of(page->first);
    if (extent.contains(whole)) {
      page = pages_.erase(page);
    } else {
      std::ranges::fill(slice(*page->second, whole.start, whole.intersection(extent)), std::byte{});
      ++page;
    }
  }
  return IoStatus::kOk;
}

Store::Run RamStore::first_run(Extent extent) {
  const PageNumber first = page_of(extent.start);
  auto page = pages_.lower_bound(first);
  if (page == pages_.end()) {
    return {extent.length, false};
  }
  const bool allocated = page->first == first;
  PageNumber end = page->first;
  while (allocated && page != pages_.end() && page->first == end &&
         end < first + kLongestRunPages) {
    ++page;
    ++end;
  }
  return {std::min(extent_of(end).start, extent.end()) - extent.start, allocated};
}

}  // namespace prostore
