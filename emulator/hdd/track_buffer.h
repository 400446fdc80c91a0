#pragma once

#include <span>
#include <vector>

#include "emulator/hdd/firmware.h"

namespace prostore {

// Which sectors the drive's buffer holds. Each segment is a window on one run of sectors, and a new
// run takes the least recently used segment.
class TrackBuffer {
 public:
  TrackBuffer(int segment_count, Sectors segment_size);

  // Gives the first sector of `extent` that is not buffered, or the extent's end if all are. The
  // segments that hold the sectors before it count as recently used.
  Lba use(Extent extent);
  // Gives the same result as `use`, without changing the order of eviction.
  Lba peek(Extent extent) const;

  // Gives the segments, most recently used first.
  std::span<const Extent> segments() const { return segments_; }

  // Records sectors that came off the media. A full segment drops its oldest sectors. Only starting
  // a run counts as a use, so read-ahead alone does not keep a segment.
  void fill(Extent extent);

  // Drops the sectors before `end` from the segment that holds the last of them.
  void consume(Lba end);

  void clear() {
    std::ranges::fill(segments_, Extent{});
    written_ = {};
  }

  // Records sectors that came over the bus.
  void write(Extent extent, BufferedWrites policy);

 private:
  using Segments = std::vector<Extent>;

  Extent& promote(Segments::iterator segment);
  void append(Extent& segment, Extent extent) const;

  Sectors segment_size_;
  Segments segments_;
  Extent written_;  // The segment that writes have to themselves.
};

}  // namespace prostore
