#pragma once

#include "initiator_shim/block_link.h"
#include "initiator_shim/page_table.h"

namespace prostore {

// Adds a pushed page's part of `lun` to the records of a check. False if the message is full.
bool add_to_check(std::vector<PushedExtent>& runs, const Page& page, Extent lun);

// Settles the fate of sectors that were pushed and not yet read. The disk cannot recall them when
// another client writes, since it would have to make that writer wait for this shim. So the reader
// asks instead.
class PushedPages {
 public:
  PushedPages(PageTable& pages, BlockLink& link) : pages_(pages), link_(link) {}

  // Both are about the pages that `extent` touches.
  bool any_in(Extent extent) const { return !runs_in(extent).empty(); }
  // Asks the disk about some or all of them, which then become ordinary data or are forgotten.
  void check(Extent extent, std::function<void()> then);

  void forget(Extent extent);

 private:
  std::vector<PushedExtent> runs_in(Extent extent) const;
  template <class Visit>
  void for_each_in(Extent extent, const Visit& visit) const;

  PageTable& pages_;
  BlockLink& link_;
};

}  // namespace prostore
