#pragma once

#include <optional>
#include <set>
#include <vector>

#include "core/units.h"

namespace prostore::arrays {

// Allocates the space of a log. A segment is free, then open while it is filled, then sealed, and
// free again once nothing in it is live. Only segments that have been used take memory.
class Segments {
 public:
  Segments(Sectors log_length, Sectors segment_length)
      : length_(segment_length), count_(log_length / segment_length) {}

  std::int64_t free() const { return count_ - std::ssize(live_) + std::ssize(freed_); }
  Sectors room_in_open() const { return room_.length; }

  // Allocates up to `wanted` sectors at the end of the log, and marks them live. If no segment is
  // open, one must be free.
  Extent take(Sectors wanted);
  // Marks sectors as dead. They must all lie in one segment.
  void release(Extent dead);
  // Gives the sealed segment with the least live data, or nothing if no sealed segment has dead
  // sectors.
  std::optional<Extent> emptiest() const;
  bool is_sealed(Extent segment) const;

 private:
  Extent extent_of(std::int64_t index) const { return {Lba{} + length_ * index, length_}; }
  std::int64_t index_of(Lba lba) const { return (lba - Lba{}) / length_; }
  void open_next();

  Sectors length_;
  std::int64_t count_;
  std::vector<Sectors> live_;
  std::set<std::int64_t> freed_;
  std::set<std::pair<Sectors, std::int64_t>> sealed_;  // By what is live.
  Extent room_;
};

}  // namespace prostore::arrays
