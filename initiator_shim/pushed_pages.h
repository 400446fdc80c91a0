#pragma once

#include "initiator_shim/block_link.h"
#include "initiator_shim/page_table.h"

namespace prostore {

// Appends a pushed page, clipped to `lun`, to the extents of a check. Returns false, and adds
// nothing, if one message cannot hold another extent.
bool add_to_check(std::vector<PushedExtent>& runs, const Page& page, Extent lun);

// Validates pushed sectors before their first use. The disk cannot recall pushed data when another
// client overwrites it, because the writer would have to wait for this shim. Instead, the reader
// asks the disk whether the data is still current.
class PushedPages {
 public:
  PushedPages(PageTable& pages, BlockLink& link) : pages_(pages), link_(link) {}

  // Whether any page that `extent` touches holds unchecked pushed data.
  bool any_in(Extent extent) const { return !runs_in(extent).empty(); }
  // Asks the disk about the pushed pages that `extent` touches, and then calls `then`. They become
  // ordinary cached data if all are current, and are invalidated otherwise. One check may not cover
  // them all, so test `any_in` again afterwards.
  void check(Extent extent, std::function<void()> then);

  // Invalidates the unchecked pushed sectors in `extent`.
  void forget(Extent extent);

 private:
  std::vector<PushedExtent> runs_in(Extent extent) const;
  template <class Visit>
  void for_each_in(Extent extent, const Visit& visit) const;

  PageTable& pages_;
  BlockLink& link_;
};

}  // namespace prostore
