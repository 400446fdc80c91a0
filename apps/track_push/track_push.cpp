#include "apps/track_push/track_push.h"

#include <cmath>

#include "core/pages.h"

namespace prostore {
namespace {

constexpr Duration kRecent = 5s;
// Caps `sequential_lead`, so that a track is judged by how it has been read lately.
constexpr int kLongestLead = 8;
// A track that misses after a push did not stay in the client's cache. After each push, it
// therefore needs four times as many misses for the next.
constexpr int kMostBackOffs = 16;

}  // namespace

void TrackPush::declare(Settings& settings, const std::string& prefix) {
  settings.declare(prefix + "window", window_, {0, 1024},
                   "Buffer segments nearest to eviction whose tracks are considered");
  settings.declare(prefix + "min-hits", min_hits_, {1, 1024},
                   "Buffer hits that a track in the window needs");
  settings.declare(prefix + "min-hit-ratio", min_hit_ratio_, {0, 1},
                   "Recent share of buffer hits below which the window pushes nothing");
  settings.declare(prefix + "hot-misses", hot_misses_, {0, 1024},
                   "Misses after which a track is pushed from the media; 0 is never");
  settings.declare(prefix + "walk-misses", walk_misses_, {0, 1024},
                   "Misses on one track after which the next is pushed at its first; 0 is never");
  settings.declare(prefix + "history", history_size_, {16, 1 << 20},
                   "Recently read tracks that it remembers");
}

App::Counters TrackPush::counters() const {
  return {{"from_buffer", from_buffer_}, {"from_media", from_media_}, {"withheld", withheld_}};
}

// Gives the track of a demand read, or an empty extent for a request that the app ignores.
Extent TrackPush::track_of(const Request& request) const {
  const bool counts = request.op == Op::kRead && request.cause == Cause::kDemand && !request.fua &&
                      !request.extent.empty();
  return counts ? disk_.track_at(request.extent.start) : Extent{};
}

// Sequential reads are detected on arrival, because the drive reorders completions. Each track has
// its own expected next sector, so streams may interleave (3.2.4).
void TrackPush::on_arrival(const Request& request) {
  const Extent track = track_of(request);
  if (track.empty()) {
    return;
  }
  TrackUse& use = history_.obtain(track.start, request.client, history_size_);
  const bool sequential =
      request.extent.start == use.next_sequential || request.extent.length * 2 >= track.length;
  use.sequential_lead =
      std::clamp(use.sequential_lead + (sequential ? 1 : -1), -kLongestLead, kLongestLead);
  const Lba next = request.extent.end();
  (track.contains(next)
       ? use
       : history_.obtain(disk_.track_at(next).start, request.client, history_size_))
      .next_sequential = next;

  // Push now, so that the pushed read queues beside this one and the head visits the track once.
  if (request.buffer_hit || use.read_sequentially()) {
    return;
  }
  if (push_if_entered(track, request)) {
    use.hits = 0;
    use.misses = 0;
  } else {
    ++use.misses;
    push_if_hot(track, request, use);
  }
}

void TrackPush::on_complete(const Request& request) {
  const Extent track = track_of(request);
  if (track.empty()) {
    return;
  }
  count_read(request.buffer_hit);
  TrackUse& use = history_.obtain(track.start, request.client, history_size_);
  use.hits += request.buffer_hit && !use.read_sequentially() ? 1 : 0;
  push_transfer_window();
}

void TrackPush::count_read(bool hit) {
  const double kept = std::exp(-to_seconds(clock_.now() - recent_.updated) / to_seconds(kRecent));
  recent_ = {recent_.all * kept + 1, recent_.hits * kept + (hit ? 1 : 0), clock_.now()};
}

// This push costs no credit, since a walk continues only while the client reads the pushed tracks.
bool TrackPush::push_if_entered(Extent track, const Request& miss) {
  if (hot_misses_ == 0 || walk_misses_ == 0 || !walks_[miss.client].enters(track, walk_misses_)) {
    return false;
  }
  const Shim* shim = shim_for(miss.client, miss.extent.start);
  const bool pushed = shim != nullptr && actuator_.push(shim->id, track);
  from_media_ += pushed ? 1 : 0;
  return pushed;
}

void TrackPush::push_if_hot(Extent track, const Request& miss, TrackUse& use) {
  const int needed = hot_misses_ << std::min(2 * use.pushes, kMostBackOffs);
  const bool hot = hot_misses_ > 0 && use.misses >= needed;
  const Shim* shim = hot || use.pushes > 0 ? shim_for(miss.client, miss.extent.start) : nullptr;
  if (shim == nullptr) {
    return;
  }
  if (use.pushes > 0) {
    credits_[shim->id].earn(-1);  // The last push did not serve this read.
  } else if (use.misses > needed) {
    credits_[shim->id].earn(1);  // The push that was withheld would have served this read.
  }
  if (hot && push(*shim, track)) {
    ++from_media_;
    ++use.pushes;
    use.hits = 0;
    use.misses = 0;
  }
}

// Pushes tracks before they are evicted, so that no request waits for a push, and the pushed read
// finds its sectors still in the buffer (3.2.3).
void TrackPush::push_transfer_window() {
  if (recent_.hits < min_hit_ratio_ * recent_.all) {
    return;
  }
  const std::span<const Extent> segments = disk_.buffer_segments();
  for (const Extent segment : segments.last(std::min<std::size_t>(window_, segments.size()))) {
    for (Lba next = segment.start; next < segment.end();) {
      const Extent track = disk_.track_at(next);
      push_buffered(track, track.intersection(segment));
      next = track.end();
    }
  }
}

void TrackPush::push_buffered(Extent track, Extent buffered) {
  history_.for_each_reader(track.start, [&](ClientId client, TrackUse& use) {
    if (use.hits < min_hits_ || use.read_sequentially()) {
      return;
    }
    use.hits = 0;
    // A shim reads whole pages, and one sector from beyond the segment would cost a seek.
    if (const Shim* shim = shim_for(client, buffered.start)) {
      const Extent pages = shim->on_disk(pages_inside(shim->own(buffered)));
      from_buffer_ += !pages.empty() && push(*shim, pages) ? 1 : 0;
    }
  });
}

// Gives the client's shim for that sector, but only if the shim keeps pushed data from going stale.
const Shim* TrackPush::shim_for(ClientId client, Lba lba) const {
  for (const auto& [id, shim] : actuator_.shims()) {
    if (shim.client == client && shim.volume.contains(lba) && !shim.silent &&
        (shim.traits.checks_pushes || shim.traits.wants_drops)) {
      return &shim;
    }
  }
  return nullptr;
}

bool TrackPush::push(const Shim& shim, Extent extent) {
  std::erase_if(credits_,
                [this](const auto& entry) { return !actuator_.shims().contains(entry.first); });
  if (!credits_[shim.id].spend(shim)) {
    ++withheld_;
    return false;
  }
  return actuator_.push(shim.id, extent).has_value();
}

AppType track_push_app() { return {"track-push", Need::kTracks, make_app<TrackPush>}; }

}  // namespace prostore
