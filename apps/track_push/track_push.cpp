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
// A shim that cannot count hits gets a track once this many misses on it have come within the time.
// They have then cost more than the push will.
constexpr int kMissesThatPay = 4;
constexpr Duration kTimeToPay = 10s;
constexpr std::int64_t kMostTracksAtOnce = 3;

bool is_being_pushed(const Shim& shim, Extent extent) {
  return std::ranges::any_of(
      shim.unanswered, [own = shim.own(extent)](const Shim::OpenSignal& open) {
        return open.signal.kind == SignalKind::kPush &&
               !own.intersection({*open.signal.start, open.signal.length}).empty();
      });
}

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
  settings.declare(prefix + "share", most_share_, {0.001, 1},
                   "Most of the disk's time that pushes take while other clients are using it");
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
  if (request.cause == Cause::kDemand) {
    share_.on_demand(request.client, clock_.now());
  }
  const Extent track = track_of(request);
  // A client without a shim gets no pushes, and its scan would crowd the others out of the history.
  if (track.empty() || shim_for(request.client, request.extent.start) == nullptr) {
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
    use.first_miss = use.misses++ == 0 ? clock_.now() : use.first_miss;
    push_if_hot(track, request, use);
  }
}

void TrackPush::on_complete(const Request& request) {
  const Extent track = track_of(request);
  if (track.empty()) {
    return;
  }
  count_read(request.buffer_hit);
  if (const Shim* shim = shim_for(request.client, request.extent.start)) {
    TrackUse& use = history_.obtain(track.start, request.client, history_size_);
    if (!use.read_sequentially() && request.buffer_hit) {
      ++use.hits;
    } else if (!use.read_sequentially()) {
      account_of(*shim).on_miss(track, clock_.now() - request.arrival, clock_.now());
    }
  }
  push_transfer_window();
}

void TrackPush::count_read(bool hit) {
  const double kept = std::exp(-to_seconds(clock_.now() - recent_.updated) / to_seconds(kRecent));
  recent_ = {recent_.all * kept + 1, recent_.hits * kept + (hit ? 1 : 0), clock_.now()};
}

// This push is not charged, since a walk continues only while the client reads the pushed tracks.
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
  const Shim* shim = hot_misses_ == 0 ? nullptr : shim_for(miss.client, miss.extent.start);
  if (shim == nullptr) {
    return;
  }
  if (use.pushes > 0 && !is_being_pushed(*shim, miss.extent)) {
    account_of(*shim).on_lost_push();
  }
  const bool paid_for = !shim->traits.checks_pushes && use.pushes == 0 &&
                        use.misses >= kMissesThatPay &&
                        (clock_.now() - use.first_miss) * kMissesThatPay <= kTimeToPay * use.misses;
  if (use.misses >= hot_misses_ << std::min(2 * use.pushes, kMostBackOffs)) {
    push_track(*shim, track, use, paid_for);
  }
  push_around(*shim, track, use);
}

// The head is coming to this track anyway, and others wait for only a small share of the time that
// the miss has waited for them. The tracks are taken towards one that the client has read, so that
// they lie in the region that it uses.
void TrackPush::push_around(const Shim& shim, Extent track, TrackUse& use) {
  auto tracks = std::min(scaled(account_of(shim).miss_time(), most_share_ * 2) / cost_of(track),
                         kMostTracksAtOnce);
  const std::optional<Lba> known =
      tracks == 0 ? std::nullopt
                  : history_.neighbour(track.start, shim.client, Locality::around(track));
  if (!known || (use.pushes == 0 && !push_track(shim, track, use))) {
    return;
  }
  const bool upwards = *known > track.start;
  for (int step = 0; step < Locality::kNearTracks && tracks > 1; ++step) {
    const Lba next = upwards ? track.end() : track.start - Sectors{1};
    if (!shim.volume.contains(next)) {
      return;
    }
    track = disk_.track_at(next);
    if (TrackUse& other = history_.obtain(track.start, shim.client, history_size_);
        other.pushes == 0) {
      tracks = push_track(shim, track, other) ? tracks - 1 : 0;
    }
  }
}

bool TrackPush::push_track(const Shim& shim, Extent track, TrackUse& use, bool paid_for) {
  const Duration cost = cost_of(track);
  if (!paid_for && !account_of(shim).is_promising(shim, cost, clock_.now())) {
    ++withheld_;
    return false;
  }
  if (!push(shim, track, cost, paid_for)) {
    return false;
  }
  ++from_media_;
  ++use.pushes;
  use.hits = 0;
  use.misses = 0;
  return true;
}

// The head is near the track already, so it only has to wait for its start.
Duration TrackPush::cost_of(Extent track) const {
  const AccessCost cost = disk_.typical_cost();
  return cost.positioning / 4 + cost.transfer_time(track.bytes()) + Duration{1};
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
      // It takes the head no time, but does take the bus, and room in the client's cache.
      const Duration cost = disk_.typical_cost().transfer_time(pages.bytes()) / 2;
      from_buffer_ += !pages.empty() && push(*shim, pages, cost, false) ? 1 : 0;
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

PushAccount& TrackPush::account_of(const Shim& shim) {
  if (!accounts_.contains(shim.id)) {
    std::erase_if(accounts_,
                  [this](const auto& entry) { return !actuator_.shims().contains(entry.first); });
  }
  return accounts_.try_emplace(shim.id, clock_.now()).first->second;
}

bool TrackPush::push(const Shim& shim, Extent extent, Duration cost, bool paid_for) {
  if (!share_.allows(clock_.now()) ||
      !(paid_for || account_of(shim).spend(shim, cost, clock_.now()))) {
    ++withheld_;
    return false;
  }
  share_.spend(cost, most_share_, clock_.now());
  return actuator_.push(shim.id, extent).has_value();
}

AppType track_push_app() { return {"track-push", Need::kTracks, make_app<TrackPush>, true}; }

}  // namespace prostore
