#include "initiator_shim/write_back.h"

#include <limits>

#include "initiator_shim/join.h"

namespace prostore {
namespace {

constexpr Sectors kLongestWrite = to_sectors(1_MiB);
constexpr std::size_t kWritesInFlight = 32;  // Linux's queue depth for an iSCSI LUN.
constexpr int kMostWritesInAPull = 4096;
constexpr Duration kRetryDelay = 1s;
constexpr Extent kEverywhere{Lba{}, to_sectors(kLargestSize)};
constexpr std::uint64_t kNoAge = std::numeric_limits<std::uint64_t>::max();

}  // namespace

WriteBack::WriteBack(Clock& clock, const CacheConfig& config, PageTable& pages, BlockLink& link,
                     Done on_progress)
    : clock_(clock),
      config_(config),
      pages_(pages),
      link_(link),
      on_progress_(std::move(on_progress)),
      dirty_(clock, pages),
      review_timer_(clock, [this] {
        review();
        on_progress_({});
      }) {}

void WriteBack::add(Extent extent) {
  pages_.update(extent, [&](Page& page) { dirty_.add(page, mask_of(page.number, extent)); });
  review();
}

bool WriteBack::pause(Extent extent) {
  paused_ = true;
  return std::ranges::all_of(
      writes_, [extent](const Write& write) { return write.extent.intersection(extent).empty(); });
}

void WriteBack::resume() {
  paused_ = false;
  review();
}

void WriteBack::forget(Page& page) {
  pages_.update(extent_of(page.number), [this](Page& same) { dirty_.remove(same, kWholePage); });
  due_.erase(page.number);
}

Bytes WriteBack::held() const {
  Bytes held = kPageSize * std::ssize(dirty_.by_age());
  for (const Write& write : writes_) {
    held += kPageSize * std::ssize(write.ages);
  }
  return held;
}

// Starts whatever is called for, and sets the timer for the next expiry.
void WriteBack::review() {
  const auto next_expiry = [this] {
    const auto page = dirty_.by_age().upper_bound(due_through_);
    return page == dirty_.by_age().end()
               ? Instant::max()
               : std::max(page->second->age.time + config_.expiry, retry_at_);
  };
  const bool crowded =
      due_.empty() && kPageSize * std::ssize(dirty_.by_age()) > config_.capacity / 2;
  if (next_expiry() <= clock_.now() || (crowded && !backing_off())) {
    make_all_due();
  }
  if (!paused_) {
    write_due_pages();
  }
  if (const Instant next = backing_off() ? retry_at_ : next_expiry(); next != Instant::max()) {
    review_timer_.start_at(next);
  }
  release_waiters();
}

void WriteBack::make_all_due() {
  for (auto page = dirty_.by_age().upper_bound(due_through_); page != dirty_.by_age().end();
       ++page) {
    due_.insert(page->second->number);
  }
  due_through_ = dirty_.newest_age();
}

void WriteBack::write_due_pages() {
  auto next = due_.lower_bound(sweep_);
  for (std::size_t skipped = 0; skipped < due_.size() && writes_.size() < kWritesInFlight;) {
    const PageNumber number = next == due_.end() ? *due_.begin() : *next;
    const Extent run = dirty_.run_at(*pages_.find(number), kEverywhere, kLongestWrite);
    if (run.empty()) {
      ++skipped;  // An earlier write of it is still in flight.
      sweep_ = number + 1;
    } else {
      start(run, Cause::kDemand, nullptr);
      skipped = 0;
      sweep_ = number;
    }
    next = due_.lower_bound(sweep_);
  }
}

void WriteBack::write_all(Done done) {
  waiters_.push_back({dirty_.newest_age(), std::move(done)});
  make_all_due();
  review();
}

void WriteBack::pull(std::optional<Extent> range, Sectors limit, int max_writes, Pulled done) {
  const auto written = std::make_shared<Sectors>();
  const Join join([written, done = std::move(done)](std::error_code /*error*/) { done(*written); });
  const Extent bounds = range.value_or(kEverywhere);
  const auto page_from = [&](std::uint64_t place) -> const Page* {
    if (range) {
      return pages_.next_in(bounds, static_cast<PageNumber>(place));
    }
    const auto oldest = dirty_.by_age().lower_bound(place);
    return oldest == dirty_.by_age().end() ? nullptr : oldest->second;
  };

  int writes_left = max_writes == 0 ? kMostWritesInAPull : max_writes;
  const Page* page = paused_ || backing_off() ? nullptr : page_from(0);
  while (page != nullptr && limit > Sectors{} && writes_left > 0) {
    const std::uint64_t place = range ? page->number : page->age.number;
    const Extent run =
        dirty_.run_at(*page, bounds, std::min(limit.round_up(kPageSectors), kLongestWrite));
    if (!run.empty()) {
      const Done branch = join.branch();
      start(run, Cause::kSignal, [written, run, branch](std::error_code error) {
        *written += error ? Sectors{} : run.length;
        branch(error);
      });
      limit -= run.length;
      --writes_left;
    }
    page = page_from(run.empty() ? place + 1 : place);
  }
  join.close();
}

void WriteBack::start(Extent extent, Cause cause, Done done) {
  const auto write = writes_.insert(
      writes_.end(), {extent, std::vector<std::byte>(extent.bytes().count()), {}, kNoAge});
  pages_.update(extent, [&](Page& page) {
    const Extent whole = extent_of(page.number);
    const Extent part = whole.intersection(extent);
    copy_bytes(slice(page.data, whole.start, part), slice(write->data, extent.start, part));
    write->ages.push_back(page.age);
    write->oldest_age = std::min(write->oldest_age, page.age.number);
    page.writing |= mask_of(page.number, extent);
    dirty_.remove(page, mask_of(page.number, extent));
    if (page.dirty == 0) {
      due_.erase(page.number);
    }
  });
  link_.write(extent.start, write->data, cause,
              [this, write, done = std::move(done)](std::error_code error) {
                finish(write, error);
                if (done) {
                  done(error);
                }
              });
}

void WriteBack::finish(std::list<Write>::iterator write, std::error_code error) {
  auto age = write->ages.begin();
  pages_.update(write->extent, [&](Page& page) {
    const SectorMask sectors = mask_of(page.number, write->extent);
    page.writing ^= sectors;
    if (error) {
      dirty_.add(page, sectors, *age++);
    }
  });
  if (error) {
    due_through_ = 0;
    retry_at_ = clock_.now() + kRetryDelay;
    for (Waiter& waiter : waiters_) {
      waiter.error = waiter.age >= write->oldest_age ? error : waiter.error;
    }
  }
  writes_.erase(write);
  review();
  on_progress_(error);
}

std::uint64_t WriteBack::oldest_unwritten() const {
  std::uint64_t oldest = dirty_.by_age().empty() ? kNoAge : dirty_.by_age().begin()->first;
  for (const Write& write : writes_) {
    oldest = std::min(oldest, write.oldest_age);
  }
  return oldest;
}

// A waiter whose data has failed still waits for the rest to be tried. They are taken out first,
// because one may ask to wait again.
void WriteBack::release_waiters() {
  const std::uint64_t oldest = waiters_.empty() ? 0 : oldest_unwritten();
  const bool all_tried = writes_.empty() && due_.empty();
  std::vector<Waiter> released;
  while (!waiters_.empty() && (waiters_.front().age < oldest || all_tried)) {
    released.push_back(std::move(waiters_.front()));
    waiters_.pop_front();
  }
  for (const Waiter& waiter : released) {
    waiter.done(waiter.age < oldest ? std::error_code{} : waiter.error);
  }
}

}  // namespace prostore
