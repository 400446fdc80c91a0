#pragma once

#include "emulator/hdd/media_reader.h"

namespace prostore {

// The drive's interface, and how it overlaps the media.
class Bus {
 public:
  explicit Bus(const HddProfile& profile);

  // When a transfer that needs no media ends. Such transfers take turns.
  Instant transfer(Op op, Sectors length, Instant ready) {
    return free_ = std::max(free_, ready) + time(op, length);
  }

  // When the last sector of a media read has been sent, if the drive took it up at `start`.
  Instant finish_read(Sectors length, const MediaReader::Read& read, Instant start) const;

  // When the head may start on a write whose data has all arrived at `received`: once the watermark
  // is met, and late enough that it will not run out of data.
  Instant earliest_write(Sectors length, Instant received, Duration sector_time) const;

  Duration time(Op op, Sectors length) const {
    return Duration(static_cast<std::int64_t>(
        double(length.count()) * (op == Op::kRead ? read_sector_ns_ : write_sector_ns_)));
  }

 private:
  const Firmware& firmware_;
  double read_sector_ns_;
  double write_sector_ns_;
  Instant free_;
};

}  // namespace prostore
