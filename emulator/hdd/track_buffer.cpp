#include "emulator/hdd/track_buffer.h"

namespace prostore {
namespace {

// `take` is called for each segment that holds sectors before the first missing one, and gives that
// segment's extent.
template <class Segments, class Take>
Lba first_missing(Extent extent, Segments& segments, Extent written, const Take& take) {
  Lba next = extent.start;
  while (next < extent.end()) {
    const auto holder =
        std::ranges::find_if(segments, [next](Extent segment) { return segment.contains(next); });
    if (holder != segments.end()) {
      next = take(holder).end();
    } else if (written.contains(next)) {
      next = written.end();
    } else {
      return next;
    }
  }
  return extent.end();
}

}  // namespace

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
  return first_missing(extent, segments_, written_,
                       [this](Segments::iterator holder) { return promote(holder); });
}

Lba TrackBuffer::peek(Extent extent) const {
  return first_missing(extent, segments_, written_,
                       [](Segments::const_iterator holder) { return *holder; });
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
