#pragma once

#include <absl/container/btree_map.h>
#include <absl/container/btree_set.h>

#include <optional>

#include "core/clock.h"
#include "initiator_shim/page_table.h"

namespace prostore {

// Tracks the dirty sectors of a PageTable, orders their pages by age and by address, and groups
// them into writes.
class DirtyPages {
 public:
  DirtyPages(const Clock& clock, const PageTable& pages) : clock_(clock), pages_(pages) {}

  // Marks `sectors` dirty. A page that was clean becomes the newest. After a failed write, pass the
  // page's former `age`, so that it regains its place in the order.
  void add(Page& page, SectorMask sectors, std::optional<Page::Age> age = std::nullopt);
  void remove(Page& page, SectorMask sectors);

  Sectors sectors() const { return sectors_; }
  const absl::btree_map<std::uint64_t, Page*>& by_age() const { return by_age_; }
  const absl::btree_set<PageNumber>& by_number() const { return by_number_; }
  std::uint64_t newest_age() const { return newest_age_; }

  // Returns a run of consecutive writable sectors that contains the first writable sector of
  // `page`. The run grows forwards and then backwards, a page at a time, until it reaches `bounds`
  // or `limit`. It is empty if the page has no writable sector.
  Extent run_at(const Page& page, Extent bounds, Sectors limit) const;
  // Returns up to `most` writable runs. The first half comes from the oldest pages, oldest first,
  // and the rest from the newest.
  std::vector<Extent> sample(std::size_t most) const;

 private:
  const Clock& clock_;
  const PageTable& pages_;
  absl::btree_map<std::uint64_t, Page*> by_age_;
  absl::btree_set<PageNumber> by_number_;
  std::uint64_t newest_age_ = 0;
  Sectors sectors_;
};

}  // namespace prostore
