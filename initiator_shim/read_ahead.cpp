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
constexpr std::size_t kMostStreams = 32;
constexpr std::size_t kMostLoneReads = 64;
// The streams share the room for windows, except those that have had none of this many reads.
constexpr std::int64_t kReadsUntilInactive = 4096;

// Reads that are not aligned to sectors share one with the read before.
bool continues(Lba end, Extent read) { return read.start == end || read.start + Sectors{1} == end; }

template <class Item>
void remember(std::vector<Item>& recent, const Item& item, std::size_t most) {
  if (recent.size() == most) {
    recent.erase(recent.begin());
  }
  recent.push_back(item);
}

}  // namespace

ReadAhead::ReadAhead(const CacheConfig& config, Load load)
    : ordinary_limit_(config.read_ahead),
      room_(std::min(config.capacity / kWindowsInTheCache, kLargestWindow)),
      load_(std::move(load)) {}

Sectors ReadAhead::limit_at(Pace pace) const {
  const Bytes wanted = pace == Pace::kAccelerate ? ordinary_limit_ * kAcceleratedFactor
                       : pace == Pace::kDefer    ? ordinary_limit_ / kDeferredDivisor
                                                 : ordinary_limit_;
  const auto active = std::ranges::count_if(streams_, [this](const Stream& stream) {
    return reads_ - stream.last_read < kReadsUntilInactive;
  });
  return to_sectors(std::min(wanted, room_ / std::max<std::int64_t>(active, 1)))
      .round_up(kPageSectors);
}

Extent ReadAhead::foreseen(Extent read) const {
  const auto stream = std::ranges::find_if(
      streams_, [read](const Stream& each) { return continues(each.next, read); });
  return stream == streams_.end()
             ? Extent{}
             : read.intersection(Extent::between(stream->start, stream->window.end()));
}

// Gives the stream that the read continues or begins, or null if the read stands alone.
ReadAhead::Stream* ReadAhead::stream_for(Extent read) {
  const auto stream = std::ranges::find_if(
      streams_, [read](const Stream& each) { return continues(each.next, read); });
  if (stream != streams_.end()) {
    std::rotate(stream, stream + 1, streams_.end());
  } else if (std::erase_if(lone_ends_, [read](Lba end) { return continues(end, read); }) > 0) {
    remember(streams_, {}, kMostStreams);
  } else {
    remember(lone_ends_, read.end(), kMostLoneReads);
    return nullptr;
  }
  streams_.back().next = read.end();
  streams_.back().last_read = reads_;
  return &streams_.back();
}

// The windows are opened last, since a load may complete at once and lead to another read.
void ReadAhead::on_read(Extent read, Pace pace) {
  ++reads_;
  Stream* stream = ordinary_limit_ == Bytes{} ? nullptr : stream_for(read);
  if (stream == nullptr ||
      (!stream->window.empty() && pages_around(read).end() <= stream->trigger)) {
    return;
  }
  const Sectors limit = limit_at(pace);
  const Extent pages = pages_around(read);
  std::vector<Extent> windows;
  if (stream->window.empty()) {
    stream->start = pages.start;
    stream->trigger = pages.end();
    stream->window = windows.emplace_back(Extent{
        pages.start, std::max(pages.length, std::min(pages.length * kFirstWindowInReads, limit))});
  }
  while (pages.end() > stream->trigger) {
    stream->trigger = stream->window.end();
    // A read that is larger than the limit is still made in one piece.
    const Sectors length =
        std::max(pages.end() - stream->trigger, std::min(stream->window.length * 2, limit));
    stream->window = windows.emplace_back(Extent{stream->trigger, length});
  }
  for (const Extent window : windows) {
    open(window);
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
