#pragma once

#include <absl/container/btree_map.h>

#include <array>
#include <list>
#include <memory>
#include <optional>
#include <vector>

#include "core/pages.h"
#include "core/signal.h"

namespace prostore {

// One bit for each sector of a page. Tracking sectors lets a small write skip reading its page, and
// keeps write-back off neighbouring sectors that another client may own.
using SectorMask = std::uint8_t;
inline constexpr SectorMask kWholePage = 0xff;

// The sectors of page `number` that lie in `extent`.
SectorMask mask_of(PageNumber number, Extent extent);

// Appends the sectors of page `number` that are in `mask`, joining runs that touch.
void append_runs(std::vector<Extent>& runs, PageNumber number, SectorMask mask);

struct Page {
  // When it last went from clean to dirty. Numbers grow with each such change in the cache.
  struct Age {
    std::uint64_t number = 0;
    Instant time;
  };

  PageNumber number = 0;
  SectorMask valid = 0;
  SectorMask dirty = 0;
  SectorMask writing = 0;  // A copy of these is on its way to the disk.
  // Valid, but nobody has asked for these, and they may have been rewritten.
  SectorMask pushed = 0;
  Stamp stamp = Stamp::kNone;  // Of the earliest push among those.
  // The disk has acknowledged these, and they are durable once the flush of that number is.
  SectorMask written = 0;
  std::uint64_t awaited_flush = 0;
  int pins = 0;
  Age age;
  std::optional<std::list<Page*>::iterator> eviction_place;
  std::span<std::byte> data;
  std::vector<std::byte> memory;  // Empty if the table holds no data.

  // A sector is never in two writes at once, since the disk could reorder them.
  SectorMask writable() const { return dirty & static_cast<SectorMask>(~writing); }

  void forget_pushed(SectorMask sectors) {
    valid ^= pushed & sectors;
    pushed &= static_cast<SectorMask>(~sectors);
  }
};

// The cached pages, and the order in which clean ones are evicted.
class PageTable {
 public:
  // Without `holds_data`, all pages share the same bytes.
  explicit PageTable(Bytes capacity, bool holds_data = true)
      : capacity_(capacity), shared_data_(holds_data ? 0 : kPageSize.count()) {}

  Bytes size() const { return kPageSize * std::ssize(pages_); }
  Page* find(PageNumber number) const;

  // Calls `visit` on each page that `extent` touches, making those that are missing. It counts as a
  // use. A page's masks and pins change only inside a visit.
  template <class Visit>
  void update(Extent extent, const Visit& visit) {
    for (PageNumber number = page_of(extent.start); number < page_after(extent); ++number) {
      Page& page = obtain(number);
      visit(page);
      refile(page);
    }
  }

  // The first cached page from `number` on that `extent` touches; null if there is none.
  Page* next_in(Extent extent, PageNumber number) const;
  // From the first page that lacks a sector of `extent` to the last.
  Extent missing(Extent extent) const;
  // Exactly the sectors of `extent` that it lacks.
  std::vector<Extent> missing_runs(Extent extent) const;

  // Evicts the least recently used pages that are clean and unpinned, down to the capacity.
  void trim();
  // Makes the page the next to be evicted, if it can be.
  void demote(Page& page);
  // The page must be clean and unpinned.
  void drop(Page& page);
  // The latest that any page was awaiting when it was dropped.
  std::uint64_t awaited_by_dropped() const { return awaited_by_dropped_; }

 private:
  Page& obtain(PageNumber number);
  void refile(Page& page);

  Bytes capacity_;
  std::vector<std::byte> shared_data_;
  std::uint64_t awaited_by_dropped_ = 0;
  absl::btree_map<PageNumber, std::unique_ptr<Page>> pages_;
  std::list<Page*> evictable_;  // Least recently used first.
};

// Calls `copy` with each page, its part of a byte range, and the matching part of `data`.
template <class Byte, class Copy>
void for_each_part(PageTable& pages, Bytes offset, std::span<Byte> data, const Copy& copy) {
  pages.update(Extent::covering(offset, size_of(data)), [&](Page& page) {
    const Bytes within = offset % kPageSize;
    const Bytes size = std::min(kPageSize - within, size_of(data));
    copy(page, std::span(page.data).subspan(within.count(), size.count()),
         data.first(size.count()));
    data = data.subspan(size.count());
    offset += size;
  });
}

}  // namespace prostore
