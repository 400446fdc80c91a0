#include "initiator_shim/page_table.h"

#include <cassert>

namespace prostore {

SectorMask mask_of(PageNumber number, Extent extent) {
  const Extent whole = extent_of(number);
  const Extent part = whole.intersection(extent);
  if (part.empty()) {
    return 0;
  }
  return static_cast<SectorMask>(((1U << part.length.count()) - 1)
                                 << (part.start - whole.start).count());
}

void append_runs(std::vector<Extent>& runs, PageNumber number, SectorMask mask) {
  for (Lba sector = extent_of(number).start; mask != 0; mask >>= 1, sector = sector + Sectors{1}) {
    if ((mask & 1) == 0) {
      continue;
    }
    if (runs.empty() || runs.back().end() != sector) {
      runs.push_back({sector, {}});
    }
    runs.back().length += Sectors{1};
  }
}

Page* PageTable::find(PageNumber number) const {
  const auto found = pages_.find(number);
  return found == pages_.end() ? nullptr : found->second.get();
}

Page* PageTable::next_in(Extent extent, PageNumber number) const {
  const auto found = pages_.lower_bound(std::max(number, page_of(extent.start)));
  return found == pages_.end() || found->first >= page_after(extent) ? nullptr
                                                                     : found->second.get();
}

Extent PageTable::first_loading(Extent extent) const {
  const Page* page = next_in(extent, 0);
  while (page != nullptr && page->loads_in_flight == 0) {
    page = next_in(extent, page->number + 1);
  }
  return page == nullptr ? Extent{} : extent_of(page->number).intersection(extent);
}

Extent PageTable::missing(Extent extent) const {
  Extent span;
  for (PageNumber number = page_of(extent.start); number < page_after(extent); ++number) {
    const Page* page = find(number);
    if (page == nullptr || (mask_of(number, extent) & ~page->valid) != 0) {
      span = Extent::between(span.empty() ? extent_of(number).start : span.start,
                             extent_of(number).end());
    }
  }
  return span;
}

std::vector<Extent> PageTable::missing_runs(Extent extent) const {
  std::vector<Extent> runs;
  for (PageNumber number = page_of(extent.start); number < page_after(extent); ++number) {
    const Page* page = find(number);
    const SectorMask valid = page == nullptr ? 0 : page->valid;
    append_runs(runs, number, static_cast<SectorMask>(mask_of(number, extent) & ~valid));
  }
  return runs;
}

Page& PageTable::obtain(PageNumber number) {
  std::unique_ptr<Page>& page = pages_[number];
  if (!page) {
    page = std::make_unique<Page>();
    page->memory.resize(shared_data_.empty() ? kPageSize.count() : 0);
    page->data = shared_data_.empty() ? page->memory : shared_data_;
    page->number = number;
  }
  return *page;
}

void PageTable::update_lru(Page& page) {
  if (page.eviction_place) {
    evictable_.erase(*page.eviction_place);
    page.eviction_place.reset();
  }
  if (page.dirty == 0 && page.writing == 0 && page.loads_in_flight == 0) {
    page.eviction_place = evictable_.insert(evictable_.end(), &page);
  }
}

void PageTable::trim() {
  while (size() > capacity_ && !evictable_.empty()) {
    drop(*evictable_.front());
  }
}

void PageTable::demote(Page& page) {
  if (page.eviction_place) {
    evictable_.splice(evictable_.begin(), evictable_, *page.eviction_place);
  }
}

void PageTable::drop(Page& page) {
  assert(page.eviction_place);
  const PageNumber number = page.number;
  awaited_by_dropped_ = std::max(awaited_by_dropped_, page.written == 0 ? 0 : page.awaited_flush);
  evictable_.erase(*page.eviction_place);
  pages_.erase(number);
}

}  // namespace prostore
