#include "initiator_shim/cache.h"

#include "initiator_shim/join.h"

namespace prostore {
namespace {

constexpr Sectors kPrefetchStep = to_sectors(1_MiB);

}  // namespace

Cache::Cache(Clock& clock, const CacheConfig& config, BlockLink& link)
    : config_(config),
      link_(link),
      pages_(config.capacity, config.holds_data),
      pushed_(pages_, link),
      bidder_(clock, config, [this] { on_pace_changed(); }),
      durability_(pages_, link),
      write_back_(clock, config, pages_, link, bidder_, durability_,
                  [this](std::error_code error) { resume(error); }),
      read_ahead_(config, [this](Extent window, Done done) {
        load(window.intersection(whole_lun()), std::nullopt, std::move(done));
      }) {}

// Reads the missing sectors of `extent` into the page table, and calls `done`. The pages cannot be
// evicted in the meantime. If one were written, cleaned and evicted, the data that arrives would
// replace the newer data.
void Cache::load(Extent extent, std::optional<Stamp> push, Done done) {
  const Extent missing = pages_.missing(extent).intersection(whole_lun());
  if (missing.empty()) {
    done({});
    return;
  }
  ++loads_in_flight_;
  pages_.update(extent, [](Page& page) { ++page.loads_in_flight; });
  const Done finish = [this, extent, done = std::move(done)](std::error_code error) {
    done(error);
    pages_.update(extent, [](Page& page) { --page.loads_in_flight; });
    --loads_in_flight_;
    resume({});
  };
  read_in(missing, push, [this, extent, missing, push, finish](std::error_code error) {
    if (!error || push) {
      finish(error);
      return;
    }
    // Whole pages were read, so the bad sector may be one that nobody asked for.
    const std::vector<Extent> needed =
        pages_.missing_runs(blocks_covering(extent.start.offset(), extent.bytes()));
    if (needed == std::vector{missing}) {
      finish(error);
      return;
    }
    const Join join(finish);
    for (const Extent run : needed) {
      read_in(blocks_covering(run.start.offset(), run.bytes()), push, join.branch());
    }
    join.close();
  });
}

void Cache::read_in(Extent extent, std::optional<Stamp> push, Done done) {
  const auto data = std::make_shared<std::vector<std::byte>>(extent.bytes().count());
  link_.read(extent.start, *data, push ? Cause::kSignal : Cause::kDemand,
             [this, extent, data, push, done = std::move(done)](std::error_code error) {
               if (!error) {
                 install(extent, *data, push.value_or(Stamp::kNone));
               }
               done(error);
             });
}

// Sectors that the cache already holds are at least as new as what the disk sent, so they are kept.
// The exception is unchecked pushed data, which an ordinary read replaces.
void Cache::install(Extent extent, std::span<const std::byte> data, Stamp stamp) {
  pages_.update(extent, [&](Page& page) {
    if (stamp == Stamp::kNone) {
      page.forget_pushed(mask_of(page.number, extent));
    } else {
      page.stamp = page.pushed == 0 ? stamp : std::min(page.stamp, stamp);
      page.pushed |= static_cast<SectorMask>(mask_of(page.number, extent) & ~page.valid);
    }
    const Extent whole = extent_of(page.number);
    const Extent sent = whole.intersection(extent);
    const Sectors step = page.valid == 0 ? sent.length : Sectors{1};
    for (Extent part{sent.start, step}; part.start < sent.end(); part.start = part.end()) {
      if ((page.valid & mask_of(page.number, part)) == 0) {
        copy_bytes(slice(data, extent.start, part), slice(page.data, whole.start, part));
      }
    }
    page.valid |= mask_of(page.number, extent);
  });
}

void Cache::read(Bytes offset, std::span<std::byte> data, Done done) {
  if (data.empty()) {
    done({});
    return;
  }
  const Extent extent = Extent::covering(offset, size_of(data));
  const auto again = [&] { return [this, offset, data, done] { read(offset, data, done); }; };
  if (discard_) {
    behind_discard_.emplace_back(again());
  } else if (pushed_.any_in(extent)) {
    pushed_.check(extent, again());
  } else {
    ++(pages_.missing(extent).empty() ? counters_.read_hits : counters_.read_misses);
    const Bytes held = unwritten();
    bidder_.on_read(extent, read_ahead_.foreseen(extent), held);
    read_ahead_.on_read(extent, bidder_.read_ahead_pace(held));
    fetch(offset, data, std::move(done));
  }
}

void Cache::fetch(Bytes offset, std::span<std::byte> data, Done done) {
  const Extent extent = Extent::covering(offset, size_of(data));
  const auto again = [&] { return [this, offset, data, done] { fetch(offset, data, done); }; };
  if (discard_) {
    behind_discard_.emplace_back(again());
  } else if (auto* waiters = read_ahead_.waiters_for(pages_.missing(extent))) {
    waiters->emplace_back(again());
  } else if (pushed_.any_in(extent)) {
    pushed_.check(extent, again());  // A PUSH brought sectors while this read waited.
  } else {
    load(extent, std::nullopt, [this, offset, data, done = std::move(done)](std::error_code error) {
      if (!error) {
        for_each_part(pages_, offset, data,
                      [](Page& /*page*/, auto cached, auto wanted) { copy_bytes(cached, wanted); });
      }
      done(error);
    });
  }
}

void Cache::write(Bytes offset, std::span<const std::byte> data, Done done) {
  if (data.empty()) {
    done({});
  } else if (discard_ || !throttled_.empty() || unwritten() >= config_.capacity) {
    counters_.blocked_writes += discard_ ? 0 : 1;
    throttled_.push_back({offset, data, std::move(done)});
  } else {
    start_write({offset, data, std::move(done)});
  }
}

// The disk takes whole blocks, so a block that is written in part must be in the cache first.
void Cache::start_write(Write write) {
  const Extent blocks = blocks_covering(write.offset, size_of(write.data));
  pushed_.forget(blocks);
  const auto lacks_block_at = [&](Bytes edge) {
    return !pages_.missing(blocks_covering(edge, Bytes{})).empty();
  };
  if (!lacks_block_at(write.offset) && !lacks_block_at(write.offset + size_of(write.data))) {
    store(write);
    return;
  }
  load(blocks, std::nullopt, [this, write = std::move(write)](std::error_code error) {
    if (error) {
      write.done(error);
    } else {
      store(write);
    }
  });
}

void Cache::store(const Write& write) {
  const Extent blocks = blocks_covering(write.offset, size_of(write.data));
  for_each_part(pages_, write.offset, write.data, [blocks](Page& page, auto cached, auto given) {
    copy_bytes(given, cached);
    page.forget_pushed(mask_of(page.number, blocks));
    page.valid |= mask_of(page.number, blocks);
  });
  write_back_.add(blocks);
  pages_.trim();
  on_change_();
  write.done({});
}

void Cache::sync(Done done) {
  durability_.sync([this](Done written) { write_back_.write_all(std::move(written)); },
                   std::move(done));
}

void Cache::on_cache_lost() {
  const std::vector<Extent> runs = durability_.take_unflushed();
  for (const Extent run : runs) {
    write_back_.add(run);
  }
  if (!runs.empty()) {
    write_back_.write_all([](std::error_code /*error*/) {});
    on_change_();
  }
}

void Cache::discard_pages(Extent extent, Done done) {
  if (discard_) {
    behind_discard_.emplace_back([this, extent, done] { discard_pages(extent, done); });
    return;
  }
  discard_ = {extent, std::move(done)};
  advance_discard();
}

// The cached pages stay until the disk has completed the discard, so a failed discard loses
// nothing.
void Cache::advance_discard() {
  if (!discard_ || discard_->sent || loads_in_flight_ > 0 || !write_back_.pause(discard_->extent)) {
    return;
  }
  discard_->sent = true;
  link_.discard(discard_->extent, [this](std::error_code error) {
    const Discard discard = *std::exchange(discard_, std::nullopt);
    while (Page* page = error ? nullptr : pages_.next_in(discard.extent, 0)) {
      write_back_.forget(*page);
      page->written = 0;
      pages_.drop(*page);
    }
    if (!error) {
      durability_.on_written_without_copy();
    }
    write_back_.resume();
    discard.done(error);
    resume({});
  });
}

void Cache::resume(std::error_code write_error) {
  advance_discard();
  while (!discard_ && !behind_discard_.empty()) {
    const std::function<void()> operation = std::move(behind_discard_.front());
    behind_discard_.pop_front();
    operation();
  }
  while (!discard_ && !throttled_.empty() && unwritten() < config_.capacity) {
    Write write = std::move(throttled_.front());
    throttled_.pop_front();
    start_write(std::move(write));
  }
  if (write_error && !discard_) {
    for (const Write& write : std::exchange(throttled_, {})) {
      write.done(write_error);
    }
  }
  pages_.trim();
  on_change_();
}

// Drops every clean sector, not only those marked as pushed: the mark is cleared when a page cache
// above this one reads the sector for a PUSH. Sectors that are not yet flushed stay, because the
// DROP may follow a power loss in which the disk lost them.
void Cache::drop(Extent extent) {
  for (Page* page = pages_.next_in(extent, 0); page != nullptr;
       page = pages_.next_in(extent, page->number + 1)) {
    const auto clean =
        static_cast<SectorMask>(mask_of(page->number, extent) &
                                ~(page->dirty | page->writing | durability_.unflushed(*page)));
    page->forget_pushed(clean);
    page->valid &= static_cast<SectorMask>(~clean);
  }
}

bool Cache::lend(Lba start, std::span<std::byte> data) const {
  const Extent extent{start, to_sectors(size_of(data))};
  for (PageNumber number = page_of(start); number < page_after(extent); ++number) {
    const Page* page = pages_.find(number);
    const SectorMask wanted = mask_of(number, extent);
    if (page == nullptr || (page->valid & ~(page->dirty | page->pushed) & wanted) != wanted) {
      return false;
    }
    const Extent part = extent_of(number).intersection(extent);
    copy_bytes(slice(page->data, extent_of(number).start, part), slice(data, start, part));
  }
  return true;
}

void Cache::on_prices(const Prices& prices) {
  bidder_.on_prices(prices);
  on_pace_changed();
}

void Cache::on_pace_changed() {
  write_back_.review();
  on_change_();
}

void Cache::prefetch(Extent extent, Stamp stamp, Handled done) {
  if (discard_) {
    behind_discard_.emplace_back([this, extent, stamp, done] { prefetch(extent, stamp, done); });
    return;
  }
  extent = bounded_push(extent, config_.capacity);

  const auto cached = std::make_shared<Sectors>();
  const Join join([cached, done = std::move(done)](std::error_code /*error*/) { done(*cached); });
  for (Lba start = extent.start; start < extent.end();) {
    // A read that is under way is left out, or the head would have to pass its sectors twice.
    Extent part = extent.intersection({start, kPrefetchStep});
    const Extent loading = pages_.first_loading(part);
    if (!loading.empty() && loading.start == start) {
      *cached += loading.length;
      start = loading.end();
      continue;
    }
    part = loading.empty() ? part : Extent::between(start, loading.start);
    start = part.end();
    const Done branch = join.branch();
    load(part, stamp, [cached, part, branch](std::error_code error) {
      *cached += error ? Sectors{} : part.length;
      branch(error);
    });
  }
  join.close();
}

}  // namespace prostore
