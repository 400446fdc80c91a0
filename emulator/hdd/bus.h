#pragma once

#include "emulator/hdd/media_reader.h"

namespace prostore {

// Models the time of transfers over the drive's interface, and how they overlap media accesses.
class Bus {
 public:
  explicit Bus(const HddProfile& profile);

  // Reserves the bus for a transfer, from `ready` or when the bus is free, and gives when it ends.
  Instant transfer(Op op, Sectors length, Instant ready) {
    return free_ = std::max(free_, ready) + time(op, length);
  }

  // Gives when the last sector of a media read has been sent, if the drive began the read at
  // `start`.
  Instant finish_read(Sectors length, const MediaReader::Read& read, Instant start) const;

  // Gives when the head may start a write whose data will all have arrived at `received`. By then
  // the write watermark is met, and the head cannot run out of data.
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
