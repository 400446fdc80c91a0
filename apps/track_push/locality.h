#pragma once

#include <algorithm>
#include <cmath>
#include <deque>

#include "core/units.h"

namespace prostore {

// Forecasts what a pushed track would be worth to a client, from how close together its misses lie
// and how long it waits for them.
class Locality {
 public:
  // Misses count as close if they lie within this many tracks of each other.
  static constexpr int kNearTracks = 8;

  static Extent around(Extent track) {
    return Extent::between(track.start - track.length * kNearTracks,
                           track.end() + track.length * kNearTracks);
  }

  void on_miss(Extent track, Duration latency, Instant now) {
    const Extent near = around(track);
    const auto close = std::ranges::count_if(
        misses_, [near](const Miss& miss) { return near.contains(miss.track_start); });
    close_pairs_ = close_pairs_ * kKept + double(close);
    pairs_ = pairs_ * kKept + double(misses_.size());
    waited_ += latency;
    misses_.push_back({track.start, now - latency, latency});
    if (misses_.size() > kMisses) {
      waited_ -= misses_.front().latency;
      misses_.pop_front();
    }
  }

  bool has_few_misses() const { return misses_.size() < kMisses / 8; }

  // Gives the waiting that one more track in the client's cache would save it within `time`.
  Duration saving_in(Duration time, Instant now) const {
    if (close_pairs_ < kFewestPairs || now <= misses_.front().arrival) {
      return {};
    }
    const double chance_of_a_track = close_pairs_ / pairs_ / (2 * kNearTracks + 1);
    return scaled(
        time, chance_of_a_track * to_seconds(waited_) / to_seconds(now - misses_.front().arrival));
  }

 private:
  struct Miss {
    Lba track_start;
    Instant arrival;
    Duration latency;
  };

  static constexpr std::size_t kMisses = 64;
  static constexpr double kKept = 1 - 1.0 / 128;  // The weight that a miss leaves to earlier ones.
  static constexpr double kFewestPairs = 3.5;     // Fewer may be chance.

  std::deque<Miss> misses_;
  Duration waited_{};  // The sum of their latencies.
  double pairs_ = 0;   // Of misses, and of those that lie close together.
  double close_pairs_ = 0;
};

}  // namespace prostore
