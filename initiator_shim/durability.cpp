#include "initiator_shim/durability.h"

#include <utility>

namespace prostore {

void Durability::on_written(Page& page, SectorMask sectors) {
  page.written = unflushed(page) | sectors;
  page.awaited_flush = last_awaited_ = started_ + 1;
}

void Durability::sync(const std::function<void(Done)>& write_all, Done done) {
  write_and_flush(write_all,
                  [this, known = reported_, done = std::move(done)](std::error_code error) {
                    if (!error && known != losses_for_good_) {
                      reported_ = losses_for_good_;
                      error = std::make_error_code(std::errc::io_error);
                    }
                    done(error);
                  });
}

void Durability::write_and_flush(const std::function<void(Done)>& write_all, Done done) {
  write_all(
      [this, write_all, done = std::move(done), losses = losses_](std::error_code write_error) {
        if (write_error) {
          done(write_error);
          return;
        }
        link_.flush([this, write_all, done, losses, number = ++started_](std::error_code error) {
          if (!error && losses != losses_) {
            write_and_flush(write_all, done);
            return;
          }
          flushed_ = error ? flushed_ : std::max(flushed_, number);
          done(error);
        });
      });
}

std::vector<Extent> Durability::take_unflushed() {
  const Extent lun{Lba{}, to_sectors(link_.lun().size)};
  std::vector<Extent> runs;
  for (const Page* page = pages_.next_in(lun, 0); page != nullptr;
       page = pages_.next_in(lun, page->number + 1)) {
    append_runs(runs, page->number, unflushed(*page));
  }
  if (std::max(pages_.awaited_by_dropped(), awaited_without_copy_) > flushed_) {
    ++losses_for_good_;
  }
  ++losses_;
  flushed_ = ++started_;
  return runs;
}

}  // namespace prostore
