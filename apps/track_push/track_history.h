#pragma once

#include <list>
#include <map>
#include <optional>

#include "core/request.h"

namespace prostore {

// How one client has read one track.
struct TrackUse {
  Lba next_sequential{-1};
  int sequential_lead = 0;  // Reads that continued the one before, less those that did not.
  int hits = 0;             // These two count from the last push.
  int misses = 0;
  Instant first_miss;
  int pushes = 0;  // Of the whole track.

  bool read_sequentially() const { return sequential_lead >= 0; }
};

// Remembers how recently read tracks were used, long after the drive's buffer has evicted them.
class TrackHistory {
 public:
  // Gives the client's record for the track, which is made if need be and becomes the most recently
  // used. It forgets the least recently used records beyond `capacity`.
  TrackUse& obtain(Lba track_start, ClientId client, int capacity) {
    const auto [entry, is_new] = entries_.try_emplace({track_start, client});
    if (is_new) {
      entry->second.place = order_.insert(order_.end(), entry->first);
    } else {
      order_.splice(order_.end(), order_, entry->second.place);
    }
    for (; std::ssize(order_) > capacity; order_.pop_front()) {
      entries_.erase(order_.front());
    }
    return entry->second.use;
  }

  // Gives the start of the client's nearest other track that starts in `near`, if it has one.
  std::optional<Lba> neighbour(Lba track_start, ClientId client, Extent near) const {
    std::optional<Lba> nearest;
    const auto distance = [track_start](Lba start) {
      return std::max(start - track_start, track_start - start);
    };
    for (auto entry = entries_.lower_bound({near.start, ClientId{}});
         entry != entries_.end() && entry->first.first < near.end(); ++entry) {
      const auto [start, reader] = entry->first;
      if (reader == client && start != track_start &&
          (!nearest || distance(start) < distance(*nearest))) {
        nearest = start;
      }
    }
    return nearest;
  }

  // Calls `visit(client, use)` for each client that has read the track.
  template <class Visit>
  void for_each_reader(Lba track_start, const Visit& visit) {
    for (auto entry = entries_.lower_bound({track_start, ClientId{}});
         entry != entries_.end() && entry->first.first == track_start; ++entry) {
      visit(entry->first.second, entry->second.use);
    }
  }

 private:
  using Key = std::pair<Lba, ClientId>;
  struct Entry {
    TrackUse use;
    std::list<Key>::iterator place;
  };

  std::map<Key, Entry> entries_;
  std::list<Key> order_;  // Least recently used first.
};

}  // namespace prostore
