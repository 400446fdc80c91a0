#include "emulator/track_buffer.h"

namespace prostore {

TrackBuffer::TrackBuffer(int segment_count, Sectors segment_size)
    : segment_size_(segment_size), segments_(segment_count) {}

Extent& TrackBuffer::promote(Segments::iterator segment) {
  std::rotate(segments_.begin(), segment, std::next(segment));
  return segments_.front();
}

Lba TrackBuffer::use(Extent extent) {
  Lba next = extent.start;
  while (next < extent.end()) {
    const auto holder =
        std::ranges::find_if(segments_, [next](Extent segment) { return segment.contains(next); });
    if (holder == segments_.end()) {
      return next;
    }
    next = promote(holder).end();
  }
  return extent.end();
}

void TrackBuffer::fill(Extent extent) {
  if (extent.empty()) {
    return;
  }
  auto segment = std::ranges::find_if(segments_, [extent](Extent candidate) {
    return !candidate.empty() && candidate.end() == extent.start;
  });
  if (segment == segments_.end()) {
    promote(std::prev(segment)) = {extent.start, Sectors{}};
    segment = segments_.begin();
  }
  const Lba start = std::max(segment->start, extent.end() - segment_size_);
  *segment = Extent::between(start, extent.end());
}

}  // namespace prostore
