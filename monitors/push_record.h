#pragma once

#include "core/extent_map.h"
#include "core/signal.h"

namespace prostore {

// Records the sectors that were pushed to one shim and have not been written since, so that the
// shim can ask whether its copies are stale.
class PushRecord {
 public:
  void on_push(Extent extent, Stamp stamp) {
    unwritten_since_.fill(extent, stamp);
    newest_ = stamp;
    bound();
  }

  // Marks `extent` as written. Gives the smallest extent that covers the pushed sectors in it.
  Extent on_write(Extent extent) {
    Extent span;
    unwritten_since_.erase(extent, [&span](Extent part, Stamp /*since*/) {
      span = Extent::between(span.empty() ? part.start : span.start, part.end());
    });
    bound();
    return span;
  }

  // Gives whether none of the sectors has been written since the push with that stamp.
  bool is_current(PushedExtent pushed) const {
    Sectors current;
    unwritten_since_.for_each(pushed.extent, [&](Extent part, Stamp since) {
      current += since <= pushed.stamp ? part.length : Sectors{};
    });
    return current == pushed.extent.length;
  }

 private:
  static constexpr std::size_t kMostExtents = 65'536;

  // Bounds the record's memory. A record that is too long is replaced by one extent that covers the
  // disk, with a stamp newer than any push. All earlier pushes then count as stale, which is safe.
  void bound() {
    if (unwritten_since_.size() > kMostExtents) {
      unwritten_since_.assign({Lba{}, to_sectors(kLargestSize)},
                              static_cast<Stamp>(static_cast<std::uint64_t>(newest_) + 1));
    }
  }

  ExtentMap<Stamp> unwritten_since_;
  Stamp newest_ = Stamp::kNone;
};

}  // namespace prostore
