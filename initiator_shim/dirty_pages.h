#pragma once

#include <absl/container/btree_map.h>

#include <optional>

#include "core/clock.h"
#include "initiator_shim/page_table.h"

namespace prostore {

// Which sectors are dirty, in the order of their age, and how they group into writes.
class DirtyPages {
 public:
  DirtyPages(const Clock& clock, const PageTable& pages) : clock_(clock), pages_(pages) {}

  // A page that was clean gets a new age, or `age` when a failed write gives its sectors back.
  void add(Page& page, SectorMask sectors, std::optional<Page::Age> age = std::nullopt);
  void remove(Page& page, SectorMask sectors);

  Sectors sectors() const { return sectors_; }
  const absl::btree_map<std::uint64_t, Page*>& by_age() const { return by_age_; }
  std::uint64_t newest_age() const { return newest_age_; }

  // The writable sectors that run on from `page`'s first, and then back from it, inside `bounds`
  // and up to `limit`. Both are in whole pages. Empty if the page has nothing writable.
  Extent run_at(const Page& page, Extent bounds, Sectors limit) const;
  // Up to `most` writable runs: half from the oldest pages, oldest first, and half from the newest.
  std::vector<Extent> sample(std::size_t most) const;

 private:
  const Clock& clock_;
  const PageTable& pages_;
  absl::btree_map<std::uint64_t, Page*> by_age_;
  std::uint64_t newest_age_ = 0;
  Sectors sectors_;
};

}  // namespace prostore
