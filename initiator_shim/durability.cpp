#include "initiator_shim/durability.h"

#include <utility>

namespace prostore {

void Durability::on_written(Page& page, SectorMask sectors) {
  page.written = unflushed(page) | sectors;
  page.awaited_flush = last_awaited_ = started_ + 1;
}

void Durability::sync(const std::function<void(Done)>& write_all, Done done) {
  write_all(
      [this, write_all, done = std::move(done), losses = losses_](std::error_code write_error) {
        if (write_error) {
          done(write_error);
          return;
        }
        link_.flush([this, write_all, done, losses, number = ++started_](std::error_code error) {
          if (!error && losses != losses_) {
            sync(write_all, done);
            return;
          }
          flushed_ = error ? flushed_ : std::max(flushed_, number);
          done(!error && std::exchange(lost_for_good_, false)
                   ? std::make_error_code(std::errc::io_error)
                   : error);
        });
      });
}

std::vector<Extent> Durability::take_unflushed() {
  const Extent lun{Lba{}, to_sectors(link_.lun().size)};
  std::vector<Extent> runs;
  for (const Page* page = pages_.next_in(lun, 0); page != nullptr;
       page = pages_.next_in(lun, page->number + 1)) {
    const Extent whole = extent_of(page->number);
    for (Extent sector{whole.start, Sectors{1}};
         unflushed(*page) != 0 && sector.start < whole.end(); sector.start = sector.end()) {
      if ((page->written & mask_of(page->number, sector)) == 0) {
        continue;
      }
      if (runs.empty() || runs.back().end() != sector.start) {
        runs.push_back({sector.start, {}});
      }
      runs.back().length += sector.length;
    }
  }
  lost_for_good_ = lost_for_good_ || pages_.awaited_by_dropped() > flushed_;
  ++losses_;
  flushed_ = ++started_;
  return runs;
}

}  // namespace prostore
