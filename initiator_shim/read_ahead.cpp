#include "initiator_shim/read_ahead.h"

#include <utility>

#include "core/pages.h"

namespace prostore {
namespace {

constexpr int kFirstWindowInReads = 4;
// Two windows are held at once, and must not evict each other before they are read.
constexpr int kWindowsInTheCache = 4;

}  // namespace

ReadAhead::ReadAhead(const CacheConfig& config, Load load)
    : limit_(to_sectors(std::min(config.read_ahead, config.capacity / kWindowsInTheCache))
                 .round_up(kPageSectors)),
      load_(std::move(load)) {}

void ReadAhead::on_read(Extent read) {
  // Reads that are not aligned to sectors share one with the read before.
  const Lba expected = std::exchange(next_sequential_, read.end());
  if (limit_ == Sectors{} || (read.start != expected && read.start + Sectors{1} != expected)) {
    window_ = {};
    return;
  }
  const Extent pages = pages_around(read);
  if (window_.empty()) {
    trigger_ = pages.end();
    open({pages.start,
          std::max(pages.length, std::min(pages.length * kFirstWindowInReads, limit_))});
  }
  while (pages.end() > trigger_) {
    trigger_ = window_.end();
    // A read that is larger than the limit is still made in one piece.
    open({trigger_, std::max(pages.end() - trigger_, std::min(window_.length * 2, limit_))});
  }
}

ReadAhead::Waiters* ReadAhead::waiters_for(Extent missing) {
  const auto found = std::ranges::find_if(loading_, [missing](const Loading& loading) {
    return !loading.window.intersection(missing).empty();
  });
  return found == loading_.end() ? nullptr : &found->waiters;
}

// An error is dropped here: a reader that needs the data asks again, and gets its own.
void ReadAhead::open(Extent window) {
  window_ = window;
  const auto loading = loading_.insert(loading_.end(), {window, {}});
  load_(window, [this, loading](std::error_code /*error*/) {
    const Waiters waiters = std::move(loading->waiters);
    loading_.erase(loading);
    for (const auto& waiter : waiters) {
      waiter();
    }
  });
}

}  // namespace prostore
