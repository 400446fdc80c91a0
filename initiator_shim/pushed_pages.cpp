#include "initiator_shim/pushed_pages.h"

#include "core/signal_wire.h"

namespace prostore {

bool add_to_check(std::vector<PushedExtent>& runs, const Page& page, Extent lun) {
  const Extent whole = extent_of(page.number).intersection(lun);
  if (!runs.empty() && runs.back().extent.end() == whole.start && runs.back().stamp == page.stamp) {
    runs.back().extent.length += whole.length;
  } else if (std::ssize(runs) < wire::kMaxRecords) {
    runs.push_back({whole, page.stamp});
  } else {
    return false;
  }
  return true;
}

template <class Visit>
void PushedPages::for_each_in(Extent extent, const Visit& visit) const {
  for (Page* page = pages_.next_in(extent, 0); page != nullptr;
       page = pages_.next_in(extent, page->number + 1)) {
    if (page->pushed != 0) {
      visit(*page);
    }
  }
}

std::vector<PushedExtent> PushedPages::runs_in(Extent extent) const {
  const Extent lun{Lba{}, to_sectors(link_.lun().size)};
  std::vector<PushedExtent> runs;
  for_each_in(extent, [&](const Page& page) { add_to_check(runs, page, lun); });
  return runs;
}

// A page may be evicted and pushed again while the check is in flight. The answer then says nothing
// about its new data, so the stamps are compared.
void PushedPages::check(Extent extent, std::function<void()> then) {
  const auto runs = std::make_shared<std::vector<PushedExtent>>(runs_in(extent));
  link_.check(*runs, [this, runs, then = std::move(then)](std::error_code rewritten) {
    for (const PushedExtent& run : *runs) {
      for_each_in(run.extent, [&](Page& page) {
        if (rewritten) {
          page.forget_pushed(kWholePage);
        } else if (page.stamp == run.stamp) {
          page.pushed = 0;
        }
      });
    }
    then();
  });
}

void PushedPages::forget(Extent extent) {
  for_each_in(extent, [extent](Page& page) { page.forget_pushed(mask_of(page.number, extent)); });
}

}  // namespace prostore
