#include "initiator_shim/read_ahead.h"

#include <utility>

#include "core/pages.h"

namespace prostore {
namespace {

constexpr int kFirstWindowInReads = 4;
// Two windows are held at once, and must not evict each other before they are read.
constexpr int kWindowsInTheCache = 4;
constexpr int kAcceleratedFactor = 8;
constexpr int kDeferredDivisor = 2;
constexpr Bytes kLargestWindow = 16_MiB;

}  // namespace

ReadAhead::ReadAhead(const CacheConfig& config, Load load)
    : ordinary_limit_(config.read_ahead),
      room_(std::min(config.capacity / kWindowsInTheCache, kLargestWindow)),
      load_(std::move(load)) {}

Sectors ReadAhead::limit_at(Pace pace) const {
  const Bytes wanted = pace == Pace::kAccelerate ? ordinary_limit_ * kAcceleratedFactor
                       : pace == Pace::kDefer    ? ordinary_limit_ / kDeferredDivisor
                                                 : ordinary_limit_;
  return to_sectors(std::min(wanted, room_)).round_up(kPageSectors);
}

Extent ReadAhead::foreseen(Extent read) const {
  return window_.empty() ? Extent{} : read.intersection(Extent::between(run_start_, window_.end()));
}

void ReadAhead::on_read(Extent read, Pace pace) {
  const Sectors limit = limit_at(pace);
  // Reads that are not aligned to sectors share one with the read before.
  const Lba expected = std::exchange(next_sequential_, read.end());
  if (limit == Sectors{} || (read.start != expected && read.start + Sectors{1} != expected)) {
    window_ = {};
    return;
  }
  const Extent pages = pages_around(read);
  if (window_.empty()) {
    run_start_ = pages.start;
    trigger_ = pages.end();
    open(
        {pages.start, std::max(pages.length, std::min(pages.length * kFirstWindowInReads, limit))});
  }
  while (pages.end() > trigger_) {
    trigger_ = window_.end();
    // A read that is larger than the limit is still made in one piece.
    open({trigger_, std::max(pages.end() - trigger_, std::min(window_.length * 2, limit))});
  }
}

ReadAhead::Waiters* ReadAhead::waiters_for(Extent missing) {
  const auto found = std::ranges::find_if(loading_, [missing](const Loading& loading) {
    return !loading.window.intersection(missing).empty();
  });
  return found == loading_.end() ? nullptr : &found->waiters;
}

// Errors are ignored here. A reader that needs the data reads it again, and sees the error then.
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
