#include "emulator/media_reader.h"

#include <utility>

namespace prostore {

MediaReader::MediaReader(const Profile& profile, const Firmware& firmware, Mechanics& mechanics)
    : firmware_(firmware),
      mechanics_(mechanics),
      disk_end_(Lba::at(profile.capacity)),
      buffer_(profile.buffer_segments, to_sectors(profile.segment_size)) {}

Lba MediaReader::limit_after(Lba end) const {
  const Sectors ahead = std::min(to_sectors(firmware_.read_ahead), buffer_.segment_size());
  return std::min(end + ahead, disk_end_);
}

void MediaReader::catch_up(Instant now) {
  if (stream_.time > now) {
    return;
  }
  buffer_.fill(arriving_);
  buffer_.use(std::exchange(arriving_, {}));
  if (stream_.next >= stream_.limit) {
    return;
  }
  const Sweep sweep =
      mechanics_.sweep(Extent::between(stream_.next, stream_.limit), Op::kRead, stream_.time, now);
  buffer_.fill(Extent::between(stream_.next, sweep.reached));
  stream_.next = sweep.reached;
  stream_.time = sweep.end;
}

bool MediaReader::hit(Extent extent, Instant now) {
  if (buffer_.use(extent) < extent.end()) {
    return false;
  }
  if (stream_.start < extent.end() && extent.end() <= stream_.next) {
    if (stream_.next >= stream_.limit) {
      stream_.time = std::max(stream_.time, now);  // It had paused, and starts again from now.
    }
    stream_.limit = std::max(stream_.limit, limit_after(extent.end()));
  }
  return true;
}

bool MediaReader::continues_at(Lba start) const {
  if (stream_.next >= stream_.limit) {
    return false;
  }
  // Further ahead than a track, seeking is quicker than reading on.
  const Sectors track{mechanics_.geometry().locate(stream_.next).track_sectors};
  return stream_.start <= start && start < std::min(stream_.limit, stream_.next + track);
}

Sweep MediaReader::read(Extent extent, bool force_media, Instant start) {
  Lba from = force_media ? extent.start : buffer_.use(extent);
  if (from >= stream_.next && continues_at(from)) {
    from = stream_.next;
    start = stream_.time;
  }
  arriving_ = Extent::between(from, extent.end());
  const Sweep sweep = mechanics_.sweep(arriving_, Op::kRead, start);
  stream_ = {.start = extent.start,
             .next = extent.end(),
             .limit = limit_after(extent.end()),
             .time = sweep.end};
  return sweep;
}

}  // namespace prostore
