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

// One cached page, with the state of each of its sectors.
struct Page {
  // When the page last went from clean to dirty. `number` orders all such changes in the cache.
  struct Age {
    std::uint64_t number = 0;
    Instant time;
  };

  PageNumber number = 0;
  SectorMask valid = 0;
  SectorMask dirty = 0;
  SectorMask writing = 0;  // A copy of these is on its way to the disk.
  // Valid sectors that came from a PUSH and have not been checked. Another client may have
  // overwritten them since.
  SectorMask pushed = 0;
  Stamp stamp = Stamp::kNone;  // The stamp of the earliest PUSH among `pushed`.
  // Sectors whose write the disk has acknowledged. They are durable once the flush numbered
  // `awaited_flush` has succeeded.
  SectorMask written = 0;
  std::uint64_t awaited_flush = 0;
  int loads_in_flight = 0;  // Reads in flight that keep the page from being evicted.
  Age age;
  std::optional<std::list<Page*>::iterator> eviction_place;
  std::span<std::byte> data;
  std::vector<std::byte> memory;  // Empty if the table holds no data.

  // The dirty sectors that may be written now. A sector is never in two writes at once, since the
  // disk could reorder them.
  SectorMask writable() const { return dirty & static_cast<SectorMask>(~writing); }

  // Invalidates those of `sectors` that hold unchecked pushed data.
  void forget_pushed(SectorMask sectors) {
    valid ^= pushed & sectors;
    pushed &= static_cast<SectorMask>(~sectors);
  }
};

// The cached pages, and the order in which clean ones are evicted.
class PageTable {
 public:
  // If `holds_data` is false, all pages share one buffer, so their contents are meaningless.
  explicit PageTable(Bytes capacity, bool holds_data = true)
      : capacity_(capacity), shared_data_(holds_data ? 0 : kPageSize.count()) {}

  Bytes size() const { return kPageSize * std::ssize(pages_); }
  Page* find(PageNumber number) const;

  // Calls `visit` on each page that `extent` touches, creating the pages that are missing, and
  // marks each as recently used. Change `dirty`, `writing` and `loads_in_flight` only inside a
  // visit, because they decide whether the page can be evicted.
  template <class Visit>
  void update(Extent extent, const Visit& visit) {
    for (PageNumber number = page_of(extent.start); number < page_after(extent); ++number) {
      Page& page = obtain(number);
      visit(page);
      update_lru(page);
    }
  }

  // Returns the first cached page that `extent` touches and whose number is at least `number`, or
  // null if there is none.
  Page* next_in(Extent extent, PageNumber number) const;
  // Returns the smallest range of whole pages that covers every uncached sector of `extent`.
  Extent missing(Extent extent) const;
  // Returns the part of `extent` in the first page that is being read from the disk, if any is.
  Extent first_loading(Extent extent) const;
  // Returns exactly the sectors of `extent` that are not cached.
  std::vector<Extent> missing_runs(Extent extent) const;

  // Evicts the least recently used pages until the table fits its capacity. Pages that are dirty or
  // have I/O in flight stay.
  void trim();
  // Makes the page the next to be evicted, if it can be.
  void demote(Page& page);
  // Destroys the page, which must be clean and have no I/O in flight.
  void drop(Page& page);
  // The highest `awaited_flush` of any written page that has been dropped. Until that flush
  // succeeds, the disk holds the only copy of some data that is not durable.
  std::uint64_t awaited_by_dropped() const { return awaited_by_dropped_; }

 private:
  Page& obtain(PageNumber number);
  void update_lru(Page& page);

  Bytes capacity_;
  std::vector<std::byte> shared_data_;
  std::uint64_t awaited_by_dropped_ = 0;
  absl::btree_map<PageNumber, std::unique_ptr<Page>> pages_;
  std::list<Page*> evictable_;  // Least recently used first.
};

// Splits the bytes that `data` covers from `offset` on at page boundaries, and calls `copy` with
// each page, that page's part of the range, and the matching part of `data`. Creates missing pages.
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
