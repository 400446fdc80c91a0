#include "emulator/hdd/bus.h"

namespace prostore {
namespace {

double nanoseconds_per_sector(Bytes rate) {
  return double(Duration{1s}.count() * kSectorSize.count()) / double(rate.count());
}

// At least one sector.
Sectors share_of(Sectors length, double share) {
  return std::max(Sectors{1}, Sectors{static_cast<std::int64_t>(double(length.count()) * share)});
}

}  // namespace

Bus::Bus(const HddProfile& profile)
    : firmware_(profile.firmware),
      read_sector_ns_(nanoseconds_per_sector(profile.bus_rate)),
      write_sector_ns_(nanoseconds_per_sector(
          profile.write_bus_rate == Bytes{} ? profile.bus_rate : profile.write_bus_rate)) {}

Instant Bus::finish_read(Sectors length, const MediaReader::Read& read, Instant start) const {
  const Sweep& sweep = read.sweep;
  const Sectors from_media = length - read.buffered;
  const Sectors awaited =
      read.buffered > Sectors{} ? Sectors{1} : share_of(length, firmware_.read_watermark);
  // Counted back from the end, since a sweep that joined read-ahead began before the request.
  const Sectors later = from_media - awaited;
  const Duration after_awaited = sweep.transfer / sweep.swept.count() * later.count() +
                                 (later >= sweep.last_run ? sweep.last_break : Duration{});
  const Instant begin = later + Sectors{1} == sweep.swept
                            ? sweep.first_done
                            : std::max(sweep.first_done, sweep.end - after_awaited);
  return std::max(
      {start + time(Op::kRead, length), begin + time(Op::kRead, from_media),
       sweep.last_run_first_done + time(Op::kRead, std::min(sweep.last_run, from_media)),
       sweep.end + time(Op::kRead, Sectors{1})});
}

Instant Bus::earliest_write(Sectors length, Instant received, Duration sector_time) const {
  const Sectors still_to_come = length - share_of(length, firmware_.write_watermark);
  return received - std::min(time(Op::kWrite, still_to_come), sector_time * (length.count() - 1));
}

}  // namespace prostore
