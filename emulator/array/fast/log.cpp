#include "emulator/array/fast/log.h"

#include <utility>

#include "core/pages.h"
#include "emulator/array/shape.h"

namespace prostore::arrays {
namespace {

// The cleaner runs while fewer than kCleanBelow segments are free. Only the cleaner may open the
// last kForTheCleaner of them.
constexpr int kCleanBelow = kSpareSegments - 2;
constexpr int kForTheCleaner = 2;
// One commit is being written while the next is queued, so that no rotation is lost between them.
constexpr int kMostCommits = 2;

// Widens the extent to page boundaries where the rest of the page is unused, since memory is freed
// only in whole pages.
template <class InUse>
Extent with_unused_edges(Extent extent, const InUse& in_use) {
  const Extent first = extent_of(page_of(extent.start));
  const Extent last = extent_of(page_after(extent) - 1);
  return Extent::between(in_use(first) ? extent.start : first.start,
                         in_use(last) ? extent.end() : last.end());
}

}  // namespace

void Log::read(Lba start, std::span<std::byte> data) {
  const Extent extent{start, to_sectors(size_of(data))};
  std::ranges::fill(data, std::byte{});
  for_each_place(extent, [&](Extent part, Extent place) {
    disk_.read(place.start, slice(data, start, part));
  });
  early_.for_each(extent,
                  [&](Extent part) { early_bytes_.read(part.start, slice(data, start, part)); });
}

void Log::write(Lba start, std::span<const std::byte> data) {
  early_bytes_.write(start, data);
  early_.add({start, to_sectors(size_of(data))});
}

void Log::discard(Extent extent) {
  index_.erase(extent, [this](Extent part, Sectors shift) {
    const Extent place{part.start + shift, part.length};
    owners_.erase(place);
    segments_.release(place);
    disk_.discard(with_unused_edges(
        place, [this](Extent page) { return !owners_.first_part_in(page).empty(); }));
  });
  early_.for_each(extent, [this](Extent part) {
    early_.erase(part);
    early_bytes_.discard(
        with_unused_edges(part, [this](Extent page) { return early_.touches(page); }));
  });
}

bool Log::blank(Extent extent) {
  bool all = !early_.touches(extent);
  for_each_place(extent, [&](Extent /*part*/, Extent place) { all = all && disk_.blank(place); });
  return all;
}

void Log::perform(const Access& access, Done done) {
  if (access.op == Op::kWrite) {
    waiting_.push_back({access.extent, std::move(done)});
    go_on();
    return;
  }
  // `discard` has already freed the sectors' places, which the cleaner will use again.
  if (access.op == Op::kDiscard) {
    done();
    return;
  }
  Batch reads;
  for_each_place(access.extent,
                 [&](Extent /*part*/, Extent place) { reads.add(disk_, access.at(place)); });
  reads.perform(std::move(done));
}

void Log::preload(Extent extent) {
  waiting_.push_back({extent, nullptr});
  go_on();
}

Lba Log::owner_of(Lba lba) const {
  Lba owner = last_appended_;
  owners_.for_each({lba, Sectors{1}}, [&](Extent /*part*/, Sectors shift) { owner = lba - shift; });
  return owner;
}

void Log::go_on() {
  admit();
  commit();
  clean();
}

void Log::admit() {
  while (!waiting_.empty() &&
         (segments_.room_in_open() > Sectors{} || segments_.free() > kForTheCleaner)) {
    Waiting& write = waiting_.front();
    const bool timed = write.done != nullptr;
    const Sectors before = write.rest.length;
    write.rest = append(write.rest, timed);
    counters_.appended += timed ? before - write.rest.length : Sectors{};
    if (write.rest.empty()) {
      if (timed) {
        after_commit_.push_back(std::move(write.done));
      }
      waiting_.pop_front();
    }
  }
}

// Appends as much of the extent as fits in one segment, and gives the rest.
Extent Log::append(Extent extent, bool timed) {
  const Extent place = segments_.take(extent.length);
  const Extent part{extent.start, place.length};
  std::vector<std::byte> data(blank(part) ? 0 : part.bytes().count());
  read(part.start, data);
  discard(part);
  disk_.write(place.start, data);
  index_.assign(part, place.start - part.start);
  owners_.assign(place, place.start - part.start);
  last_appended_ = part.start;
  if (timed) {
    unwritten_.add(disk_, {.op = Op::kWrite, .extent = place, .fua = true});
  }
  return Extent::between(part.end(), extent.end());
}

void Log::commit() {
  if (unwritten_.empty() || commits_ == kMostCommits) {
    return;
  }
  ++commits_;
  std::exchange(unwritten_, {}).perform([this, waiters = std::exchange(after_commit_, {})] {
    --commits_;
    for (const Done& waiter : waiters) {
      waiter();
    }
    go_on();
  });
}

void Log::clean() {
  if (cleaning_ || segments_.free() >= kCleanBelow) {
    return;
  }
  if (const std::optional<Extent> segment = segments_.emptiest()) {
    cleaning_ = true;
    disk_.perform({Op::kRead, *segment}, [this, segment] {
      empty_out(*segment);
      go_on();
    });
  }
}

void Log::empty_out(Extent segment) {
  // Clients may have overwritten all of it while it was read.
  if (!segments_.is_sealed(segment)) {
    cleaning_ = false;
    return;
  }
  std::vector<Extent> live;
  owners_.for_each(segment, [&live](Extent place, Sectors shift) {
    live.push_back({place.start - shift, place.length});
  });
  for (Extent rest : live) {
    counters_.moved += rest.length;
    while (!rest.empty()) {
      rest = append(rest, true);
    }
  }
  ++counters_.cleaned_segments;
  after_commit_.emplace_back([this] { cleaning_ = false; });
}

}  // namespace prostore::arrays
