#pragma once

#include <optional>

#include "emulator/hdd/mechanics.h"
#include "emulator/hdd/track_buffer.h"

namespace prostore {

// Reads the media into the track buffer, and reads on after each read until the head is wanted
// elsewhere. Read-ahead needs no timer: its progress is worked out when the drive next looks.
//
// Only demand reads change the buffer. Any other read promotes no segment (thesis 3.2.4), takes no
// segment, and starts no read-ahead.
class MediaReader {
 public:
  struct Read {
    Sweep sweep;
    Sectors buffered;  // The sectors at its start that needed no media.
  };

  MediaReader(const HddProfile& profile, Mechanics& mechanics);

  // Advances read-ahead to `now`, and gives the head's work for that, if any. Call it before the
  // other methods.
  std::optional<Sweep> catch_up(Instant now);

  // Gives whether the buffer holds all of the read. A hit may keep its stream's read-ahead going.
  bool hit(const Request& read, Instant now);

  // Whether a read from `start` would join the present stream, and so need no positioning.
  bool continues_at(Lba start) const;

  // Whether `read` would seek to its first sector, and take all of it from the media.
  bool misses_whole(const Request& read) const {
    return !continues_at(read.extent.start) &&
           (read.fua || buffer_.peek(read.extent) == read.extent.start);
  }

  // Reads what the buffer lacks, or with `fua` everything.
  Read read(const Request& read, Instant start);

  std::span<const Extent> segments() const { return buffer_.segments(); }

  // Call when the drive has received a write's data.
  void on_write(Extent extent) { buffer_.write(extent, firmware_.buffered_writes); }
  // Ends read-ahead, so that the head can be used for something else.
  void stop() { stream_ = {}; }
  // Ends read-ahead, and empties the buffer.
  void forget() {
    stop();
    buffer_.clear();
  }

 private:
  struct Stream {
    Lba start;     // Of the latest read.
    Lba next;      // The first sector that is not yet buffered.
    Lba limit;     // Read-ahead pauses here.
    Instant time;  // When the head finished the sector before `next`.
  };

  Lba limit_after(Lba end) const;
  Sectors read_behind(Lba start, const Sweep& sweep) const;

  const Firmware& firmware_;
  Mechanics& mechanics_;
  Lba disk_end_;
  TrackBuffer buffer_;
  Stream stream_;
  Lba last_end_{-1};  // Of the last read, hit or miss.
  Extent arriving_;   // Being read, and in the buffer from `stream_.time`.
};

}  // namespace prostore
