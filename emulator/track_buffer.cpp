#include "emulator/track_buffer.h"

namespace prostore {

TrackBuffer::TrackBuffer(int segment_count, Sectors segment_size)
    : segment_size_(segment_size), segments_(segment_count) {}

Extent& TrackBuffer::promote(Segments::iterator segment) {
  const Extent promoted = *segment;
  std::move_backward(segments_.begin(), segment, std::next(segment));
  return segments_.front() = promoted;
}

void TrackBuffer::append(Extent& segment, Extent extent) const {
  const Lba start = segment.end() == extent.start ? segment.start : extent.start;
  segment = Extent::between(std::max(start, extent.end() - segment_size_), extent.end());
}

Lba TrackBuffer::use(Extent extent) {
  Lba next = extent.start;
  while (next < extent.end()) {
    const auto holder =
        std::ranges::find_if(segments_, [next](Extent segment) { return segment.contains(next); });
    if (holder != segments_.end()) {
      next = promote(holder).end();
    } else if (written_.contains(next)) {
      next = written_.end();
    } else {
      return next;
    }
  }
  return extent.end();
}

void TrackBuffer::fill(Extent extent) {
  if (extent.empty() || segments_.empty()) {
    return;
  }
  const auto continued = std::ranges::find_if(segments_, [extent](Extent segment) {
    return segment.end() == extent.start && extent.start != Lba{};
  });
  append(continued != segments_.end() ? *continued : promote(std::prev(segments_.end())), extent);
}

void TrackBuffer::consume(Lba end) {
  for (Extent& segment : segments_) {
    if (segment.contains(end - Sectors{1})) {
      segment = Extent::between(end, segment.end());
    }
  }
}

void TrackBuffer::write(Extent extent, BufferedWrites policy) {
  if (policy == BufferedWrites::kClear) {
    std::ranges::fill(segments_, Extent{});
  }
  if (policy == BufferedWrites::kShared) {
    fill(extent);
  } else if (policy != BufferedWrites::kBypass) {
    append(written_, extent);
  }
}

}  // namespace prostore
