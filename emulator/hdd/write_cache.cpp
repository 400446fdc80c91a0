#include "emulator/hdd/write_cache.h"

#include <iterator>
#include <limits>
#include <utility>

namespace prostore {
namespace {

constexpr WriteCache::Mark kLastMark = std::numeric_limits<WriteCache::Mark>::max();

}  // namespace

// The list is capped, since an entry can be rewritten without limit while reads keep the head busy.
void WriteCache::Volatile::hold(const Unwritten& write) {
  constexpr std::ptrdiff_t kMostWrites = 16'384;
  if (std::ssize(writes) == kMostWrites) {
    writes.erase(writes.begin(), writes.begin() + kMostWrites / 2);
  }
  if (write) {
    writes.push_back(write);
  }
}

bool WriteCache::holds(Extent extent) const {
  const auto after = by_place_.upper_bound({extent.start, kLastMark});
  return destaging_.contains(extent) ||
         (after != by_place_.begin() && std::prev(after)->second->extent.contains(extent));
}

double WriteCache::fill() const {
  return std::max(double(entries()) / firmware_.write_cache_entries,
                  double(used_.count()) / double(firmware_.write_cache_size.count()));
}

bool WriteCache::has_room_for(Extent extent) const {
  return entries() == 0 || (entries() < firmware_.write_cache_entries &&
                            used_ + extent.bytes() <= firmware_.write_cache_size);
}

// A write joins an entry that contains it, or that it continues. An entry grows to a track at most,
// so that no read waits long for a destage.
std::optional<WriteCache::Mark> WriteCache::entry_to_join(Extent extent) const {
  const auto after = by_place_.upper_bound({extent.start, kLastMark});
  if (after == by_place_.begin()) {
    return std::nullopt;
  }
  const auto& [place, entry] = *std::prev(after);
  const bool continues =
      entry->extent.end() == extent.start &&
      entry->extent.length + extent.length <= Sectors{entry->location.track_sectors};
  return continues || entry->extent.contains(extent) ? std::optional(place.second) : std::nullopt;
}

void WriteCache::add(const Request& write, Instant ready) {
  const Extent extent = write.extent;
  if (const std::optional<Mark> joined = entry_to_join(extent)) {
    if (Extent& whole = waiting_.at(*joined).extent; !whole.contains(extent)) {
      whole.length += extent.length;
      used_ += extent.bytes();
    }
    make_volatile(*joined, write);
    return;
  }
  const Mark number = next_number_;
  const auto entry = waiting_.emplace_hint(
      waiting_.end(), number, Entry{extent, ready, mechanics_.geometry().locate(extent.start)});
  by_place_.emplace(Place{extent.start, number}, &entry->second);
  used_ += extent.bytes();
  make_volatile(number, write);
}

void WriteCache::make_volatile(Mark number, const Request& write) {
  Entry& entry = waiting_.at(number);
  Volatile& unlogged = entry.unlogged;
  if (unlogged.entries == 0) {
    unlogged = {.since = next_number_++, .entries = 1};
    volatile_.emplace_hint(volatile_.end(), unlogged.since, number);
  }
  unlogged.length = std::min(unlogged.length + write.extent.length, entry.extent.length);
  unlogged.hold(write.unwritten);
}

void WriteCache::lose_power() {
  for (const auto& [since, number] : std::exchange(volatile_, {})) {
    Entry& entry = waiting_.at(number);
    entry.unlogged = {};
    if (!entry.was_logged) {
      used_ -= entry.extent.bytes();
      remove(number);
    }
  }
  to_log_.clear();
}

void WriteCache::prepare_flush(Mark mark) {
  for (auto next = volatile_.lower_bound(prepared_); next != volatile_.end() && next->first < mark;
       ++next) {
    if (to_bytes(waiting_.at(next->second).unlogged.length) <= firmware_.log_largest_write) {
      to_log_.insert(*next);
    } else {
      make_due(next->second);
    }
  }
  prepared_ = std::max(prepared_, mark);
}

bool WriteCache::is_durable_before(Mark mark) const {
  return (volatile_.empty() || volatile_.begin()->first >= mark) &&
         (writing_.entries == 0 || writing_.since >= mark);
}

// Entries expire in batches, because the head is much quicker with many to choose from.
void WriteCache::expire(Instant now) {
  auto next = waiting_.lower_bound(expired_);
  if (next == waiting_.end() || now - next->second.ready < firmware_.write_cache_deadline) {
    return;
  }
  for (; next != waiting_.end() && now - next->second.ready >= firmware_.write_cache_deadline / 2;
       ++next) {
    make_due(next->first);
    expired_ = next->first + 1;
  }
}

void WriteCache::make_due(Mark number) {
  const Entry& entry = waiting_.at(number);
  due_.emplace(Place{entry.extent.start, number}, &entry);
}

// The window grows from the head's address, towards whichever entry is nearer.
WriteCache::Choice WriteCache::best(Instant now) const {
  const ByPlace& entries = due_.empty() ? by_place_ : due_;
  const Lba head = mechanics_.last_sector();
  auto above = entries.lower_bound({head, 0});
  auto below = std::make_reverse_iterator(above);
  Choice best;
  for (int seen = 0;
       seen < firmware_.write_cache_window && (above != entries.end() || below != entries.rend());
       ++seen) {
    const bool upwards =
        below == entries.rend() ||
        (above != entries.end() && above->first.first - head <= head - below->first.first);
    const auto& [place, entry] = upwards ? *above++ : *below++;
    const Instant start = std::max(now, entry->ready);
    const Duration cost =
        start - now + mechanics_.positioning_time(entry->location, Op::kWrite, start);
    if (std::pair(cost, place.second) < std::pair(best.cost, best.entry)) {
      best = {place.second, cost};
    }
  }
  return best;
}

WriteCache::Destage WriteCache::start_destage(Choice choice) {
  Entry& entry = waiting_.at(choice.entry);
  const Destage destage{entry.extent, entry.ready};
  destaging_ = entry.extent;
  start_writing(entry.unlogged);
  remove(choice.entry);
  return destage;
}

WriteCache::Append WriteCache::start_append() {
  while (!to_log_.empty()) {
    Entry& entry = waiting_.at(to_log_.begin()->second);
    entry.was_logged = true;
    start_writing(entry.unlogged);
  }
  return {writing_.entries, writing_.length};
}

void WriteCache::start_writing(Volatile& unlogged) {
  if (unlogged.entries == 0) {
    return;
  }
  volatile_.erase(unlogged.since);
  to_log_.erase(unlogged.since);
  writing_.since =
      writing_.entries == 0 ? unlogged.since : std::min(writing_.since, unlogged.since);
  ++writing_.entries;
  writing_.length += unlogged.length;
  std::ranges::move(unlogged.writes, std::back_inserter(writing_.writes));
  unlogged = {};
}

void WriteCache::remove(Mark number) {
  const auto entry = waiting_.find(number);
  const Place place{entry->second.extent.start, number};
  by_place_.erase(place);
  due_.erase(place);
  waiting_.erase(entry);
}

void WriteCache::finish_writing() {
  used_ -= std::exchange(destaging_, {}).bytes();
  writing_ = {};
}

}  // namespace prostore
