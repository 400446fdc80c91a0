#include "initiator_shim/write_back.h"

#include <limits>

#include "initiator_shim/join.h"

namespace prostore {
namespace {

constexpr Sectors kLongestWrite = to_sectors(1_MiB);
constexpr std::size_t kWritesInFlight = 32;  // Linux's queue depth for an iSCSI LUN.
// Few, so that little is left in the disk's queue when the price rises.
constexpr std::size_t kEarlyWritesInFlight = 4;
constexpr Duration kGatheringTime = 100ms;
// While a price holds data back, an expiry writes only the old data, in batches. With the default
// expiry of 30 s a batch spans 5 s, which is Linux's dirty_writeback_centisecs.
constexpr int kBatchesInAnExpiry = 6;
constexpr int kMostWritesInAPull = 4096;
constexpr Duration kRetryDelay = 1s;
constexpr Extent kEverywhere{Lba{}, to_sectors(kLargestSize)};
constexpr std::uint64_t kNoAge = std::numeric_limits<std::uint64_t>::max();

}  // namespace

WriteBack::WriteBack(Clock& clock, const CacheConfig& config, PageTable& pages, BlockLink& link,
                     const Bidder& bidder, Durability& durability, Done on_progress)
    : clock_(clock),
      config_(config),
      pages_(pages),
      link_(link),
      bidder_(bidder),
      durability_(durability),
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
  on_clean(page);
}

Bytes WriteBack::held() const {
  Bytes held = kPageSize * std::ssize(dirty_.by_age());
  for (const Write& write : writes_) {
    held += kPageSize * std::ssize(write.ages);
  }
  return held;
}

Instant WriteBack::next_expiry() const {
  const auto page = dirty_.by_age().upper_bound(due_through_);
  return page == dirty_.by_age().end()
             ? Instant::max()
             : std::max(page->second->age.time + config_.expiry, retry_at_);
}

std::optional<Duration> WriteBack::expires_in() const {
  const Instant expiry = next_expiry();
  return expiry == Instant::max() ? std::nullopt : std::optional(expiry - clock_.now());
}

Duration WriteBack::longest_dirty() const {
  Instant oldest =
      dirty_.by_age().empty() ? clock_.now() : dirty_.by_age().begin()->second->age.time;
  for (const Write& write : writes_) {
    oldest = std::min(oldest, write.dirty_since());
  }
  return std::max(longest_dirty_, clock_.now() - oldest);
}

void WriteBack::review() {
  const Pace pace = bidder_.write_back_pace(held());
  const bool over_limit = kPageSize * std::ssize(dirty_.by_age()) > config_.dirty_limit();
  // A price cancels a burst that began without one. Expired data becomes due again below.
  if (pace != Pace::kOrdinary && waiters_.empty() && std::exchange(bursting_, false)) {
    due_.pages.clear();
    due_through_ = 0;
  }
  const bool crowded = pace == Pace::kOrdinary && due_.pages.empty() && over_limit;
  if (next_expiry() <= clock_.now() && pace != Pace::kOrdinary) {
    // Frequent small bursts cost others more than one large one, so only data that a price has held
    // back beyond the flush point is written in batches.
    make_due(over_limit ? clock_.now() - config_.expiry + config_.expiry / kBatchesInAnExpiry
                        : Instant::max());
  } else if (next_expiry() <= clock_.now() || (crowded && !backing_off())) {
    make_due();
    bursting_ = true;
  }
  Instant next = Instant::max();
  if (!paused_) {
    advance(due_, kWritesInFlight);
    next = pace == Pace::kAccelerate && !backing_off() ? accelerate() : next;
  }
  next = backing_off() ? retry_at_ : std::min(next, next_expiry());
  if (next != Instant::max()) {
    review_timer_.start_at(next);
  }
  release_waiters();
}

// Writes dirty data early, but first gives small writes a moment to merge into large ones. Returns
// when that wait ends, or Instant::max() if it is not waiting.
Instant WriteBack::accelerate() {
  if (early_.pages.empty() && !dirty_.by_age().empty()) {
    const Instant gathered = dirty_.by_age().begin()->second->age.time + kGatheringTime;
    if (clock_.now() < gathered &&
        dirty() < std::min(kLongestWrite, to_sectors(config_.dirty_limit()))) {
      return gathered;
    }
    for (const auto& [age, page] : dirty_.by_age()) {
      early_.pages.insert(page->number);
    }
  }
  advance(early_, held() > config_.capacity / 2 ? kWritesInFlight : kEarlyWritesInFlight);
  return Instant::max();
}

void WriteBack::make_due(Instant dirtied_by) {
  auto page = dirty_.by_age().upper_bound(due_through_);
  for (; page != dirty_.by_age().end() && page->second->age.time <= dirtied_by; ++page) {
    due_.pages.insert(page->second->number);
  }
  due_through_ = page == dirty_.by_age().end() ? dirty_.newest_age() : page->first - 1;
}

void WriteBack::advance(Sweep& sweep, std::size_t most_in_flight) {
  for (std::size_t skipped = 0; skipped < sweep.pages.size() && writes_.size() < most_in_flight;) {
    const auto next = sweep.pages.lower_bound(sweep.position);
    const PageNumber number = next == sweep.pages.end() ? *sweep.pages.begin() : *next;
    const Extent run = dirty_.run_at(*pages_.find(number), kEverywhere, kLongestWrite);
    if (run.empty()) {
      ++skipped;  // An earlier write of it is still in flight.
      sweep.position = number + 1;
    } else {
      start(run, Cause::kDemand, nullptr);
      skipped = 0;
      sweep.position = number;
    }
  }
}

void WriteBack::on_clean(const Page& page) {
  due_.pages.erase(page.number);
  early_.pages.erase(page.number);
}

void WriteBack::write_all(Done done) {
  waiters_.push_back({dirty_.newest_age(), std::move(done)});
  make_due();
  review();
}

void WriteBack::pull(std::optional<Extent> range, Sectors limit, int max_writes, Pulled done) {
  const Extent bounds = range.value_or(kEverywhere);
  // A place is a page's number if there is a range, and otherwise its age.
  std::uint64_t place = 0;
  const auto page_from_place = [&]() -> const Page* {
    if (range) {
      return pages_.next_in(bounds, static_cast<PageNumber>(place));
    }
    const auto oldest = dirty_.by_age().lower_bound(place);
    return oldest == dirty_.by_age().end() ? nullptr : oldest->second;
  };
  const auto next_run = [&](Sectors longest) {
    for (; const Page* page = page_from_place(); ++place) {
      place = range ? page->number : page->age.number;
      if (const Extent run = dirty_.run_at(*page, bounds, longest); !run.empty()) {
        return run;
      }
    }
    return Extent{};
  };
  pull_runs(next_run, limit, max_writes, std::move(done));
}

// A pull does not go past the last dirty page, so that its writes lie close together.
void WriteBack::pull_in_order(Sectors limit, int max_writes, Pulled done) {
  const auto run_from_position = [this](Sectors longest) {
    const auto& numbers = dirty_.by_number();
    for (auto next = numbers.lower_bound(pull_position_); next != numbers.end(); ++next) {
      if (const Extent run = dirty_.run_at(*pages_.find(*next), kEverywhere, longest);
          !run.empty()) {
        pull_position_ = page_after(run);
        return run;
      }
    }
    pull_position_ = 0;
    return Extent{};
  };
  bool first = true;
  const auto next_run = [&](Sectors longest) {
    const Extent run = run_from_position(longest);
    return std::exchange(first, false) && run.empty() ? run_from_position(longest) : run;
  };
  pull_runs(next_run, limit, max_writes, std::move(done));
}

void WriteBack::pull_runs(const NextRun& next_run, Sectors limit, int max_writes, Pulled done) {
  const auto written = std::make_shared<Sectors>();
  const Join join([written, done = std::move(done)](std::error_code /*error*/) { done(*written); });
  int writes_left = max_writes == 0 ? kMostWritesInAPull : max_writes;
  for (; !paused_ && !backing_off() && limit > Sectors{} && writes_left > 0; --writes_left) {
    const Extent run = next_run(std::min(limit.round_up(kPageSectors), kLongestWrite));
    if (run.empty()) {
      break;
    }
    start(run, Cause::kSignal, [written, run, branch = join.branch()](std::error_code error) {
      *written += error ? Sectors{} : run.length;
      branch(error);
    });
    limit -= run.length;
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
      on_clean(page);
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
  longest_dirty_ = std::max(longest_dirty_, clock_.now() - write->dirty_since());
  auto age = write->ages.begin();
  pages_.update(write->extent, [&](Page& page) {
    const SectorMask sectors = mask_of(page.number, write->extent);
    page.writing ^= sectors;
    if (error) {
      dirty_.add(page, sectors, *age++);
    } else {
      durability_.on_written(page, sectors);
    }
  });
  for (PageNumber page = page_of(write->extent.start); page < page_after(write->extent); ++page) {
    if (bidder_.yields_to_reads(page)) {
      pages_.demote(*pages_.find(page));
    }
  }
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

// A waiter with a failed write still waits until the rest of its data has been tried. Waiters leave
// the queue before their callbacks run, because a callback may add a new waiter.
void WriteBack::release_waiters() {
  const std::uint64_t oldest = waiters_.empty() ? 0 : oldest_unwritten();
  const bool all_tried = writes_.empty() && due_.pages.empty();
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
