#include "emulator/hdd/media_reader.h"

#include <utility>

namespace prostore {

MediaReader::MediaReader(const HddProfile& profile, Mechanics& mechanics)
    : firmware_(profile.firmware),
      mechanics_(mechanics),
      disk_end_(Lba::at(profile.capacity)),
      buffer_(profile.buffer_segments, to_sectors(profile.segment_size)) {}

Lba MediaReader::limit_after(Lba end) const {
  const Lba limit = std::min(end + to_sectors(firmware_.read_ahead), disk_end_);
  const ReadAheadStop stop = firmware_.read_ahead_stop;
  if (stop == ReadAheadStop::kNone) {
    return limit;
  }
  const Geometry& geometry = mechanics_.geometry();
  Lba boundary = end - Sectors{1};
  Track track = geometry.locate(boundary).track;
  int switches_left = stop == ReadAheadStop::kNextTrack ? 1 : 0;
  while (boundary < limit) {
    const Location place = geometry.locate(boundary);
    if (stop == ReadAheadStop::kCylinder ? place.track.cylinder != track.cylinder
                                         : place.track != track && switches_left-- == 0) {
      break;
    }
    track = place.track;
    boundary = boundary + Sectors{place.run};
  }
  return std::min(boundary, limit);
}

std::optional<Sweep> MediaReader::catch_up(Instant now) {
  if (stream_.time > now) {
    return std::nullopt;
  }
  if (!arriving_.empty()) {
    buffer_.fill(arriving_);
    buffer_.use({arriving_.end() - Sectors{1}, Sectors{1}});
    if (!firmware_.keeps_read_data) {
      buffer_.consume(arriving_.end());
    }
    arriving_ = {};
  }
  if (stream_.next >= stream_.limit || stream_.time == now) {
    return std::nullopt;
  }
  const Sweep sweep = mechanics_.sweep({.extent = Extent::between(stream_.next, stream_.limit),
                                        .start = stream_.time,
                                        .deadline = now});
  buffer_.fill(Extent::between(stream_.next, sweep.reached));
  stream_.next = sweep.reached;
  stream_.time = sweep.end;
  return sweep;
}

bool MediaReader::hit(const Request& read, Instant now) {
  const Extent extent = read.extent;
  if (read.cause != Cause::kDemand) {
    return buffer_.peek(extent) == extent.end();
  }
  if (buffer_.use(extent) < extent.end()) {
    return false;
  }
  last_end_ = extent.end();
  if (!firmware_.keeps_read_data) {
    buffer_.consume(extent.end());
  }
  if (firmware_.read_ahead_on_hit && stream_.start < extent.end() && extent.end() <= stream_.next) {
    if (stream_.next >= stream_.limit) {
      stream_.time = std::max(stream_.time, now);  // It had paused, and starts again from now.
    }
    stream_.limit = std::max(stream_.limit, limit_after(extent.end()));
  }
  return true;
}

bool MediaReader::continues_at(Lba start) const {
  if (stream_.next >= stream_.limit || start < stream_.start || start >= stream_.limit) {
    return false;
  }
  if (start <= stream_.next) {
    return firmware_.partial_hits || start == stream_.next;
  }
  // Further ahead than a track, seeking is quicker than reading on.
  return start - stream_.next < Sectors{mechanics_.geometry().locate(stream_.next).track_sectors};
}

Sectors MediaReader::read_behind(Lba start, const Sweep& sweep) const {
  if (firmware_.read_behind == ReadBehind::kNone) {
    return {};
  }
  const Sectors earlier = firmware_.read_behind == ReadBehind::kPassing
                              ? sweep.passed
                              : Sectors{mechanics_.geometry().locate(start).sector};
  return std::min(earlier, start - Lba{});
}

MediaReader::Read MediaReader::read(const Request& read, Instant start) {
  const Extent extent = read.extent;
  const bool demand = read.cause == Cause::kDemand;
  const Lba missing = read.fua || !firmware_.partial_hits ? extent.start
                      : demand                            ? buffer_.use(extent)
                                                          : buffer_.peek(extent);
  const bool joins = missing >= stream_.next && continues_at(missing);
  arriving_ = Extent::between(joins ? stream_.next : missing, extent.end());
  const Sweep sweep = mechanics_.sweep({.extent = arriving_,
                                        .start = joins ? stream_.time : start,
                                        .zero_latency = firmware_.zero_latency_reads && !joins});
  if (!demand) {
    arriving_ = {};
    stop();
    return {sweep, missing - extent.start};
  }
  if (!joins && missing == extent.start) {
    arriving_ = Extent::between(missing - read_behind(missing, sweep), extent.end());
  }
  const bool sequential = std::exchange(last_end_, extent.end()) == extent.start;
  stream_ = {.start = extent.start,
             .next = extent.end(),
             .limit = sequential || firmware_.read_ahead_at_random ? limit_after(extent.end())
                                                                   : extent.end(),
             .time = sweep.end};
  return {sweep, missing - extent.start};
}

}  // namespace prostore
