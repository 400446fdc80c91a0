#pragma once

#include "core/extent_map.h"
#include "core/signal.h"

namespace prostore {

// The sectors that were pushed to one shim, and since when nobody has written them.
class PushRecord {
 public:
  void on_push(Extent extent, Stamp stamp) {
    unwritten_since_.fill(extent, stamp);
    newest_ = stamp;
    bound();
  }

  // Gives the span of the pushed sectors among them.
  Extent on_write(Extent extent) {
    Extent span;
    unwritten_since_.erase(extent, [&span](Extent part, Stamp /*since*/) {
      span = Extent::between(span.empty() ? part.start : span.start, part.end());
    });
    bound();
    return span;
  }

  bool is_current(PushedExtent pushed) const {
    Sectors current;
    unwritten_since_.for_each(pushed.extent, [&](Extent part, Stamp since) {
      current += since <= pushed.stamp ? part.length : Sectors{};
    });
    return current == pushed.extent.length;
  }

 private:
  static constexpr std::size_t kMostExtents = 65'536;

  // A record that has grown too long starts again from a stamp that no push has had, with every
  // sector in it. That makes all earlier pushes out of date, and hides no write to them.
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
