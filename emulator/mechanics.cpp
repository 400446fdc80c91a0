#include "emulator/mechanics.h"

#include <cstdlib>

namespace prostore {

Mechanics::Mechanics(const Profile& profile)
    : geometry_(profile),
      seek_curve_(profile.single_seek, profile.average_seek, profile.full_seek,
                  geometry_.cylinders()),
      rotation_(profile.rotation()),
      head_switch_(profile.head_switch),
      write_settle_(profile.write_settle) {}

Duration Mechanics::movement_time(Track target, Op op) const {
  if (target == head_) {
    return {};
  }
  const Duration seek = seek_curve_.time(std::abs(target.cylinder - head_.cylinder));
  const Duration change_of_surface = target.surface == head_.surface ? Duration{} : head_switch_;
  return std::max(seek, change_of_surface) + (op == Op::kWrite ? write_settle_ : Duration{});
}

Duration Mechanics::rotational_delay(const Location& target, Instant from) const {
  const Duration delay =
      edge(target.slot, target.track_sectors) - from.time_since_epoch() % rotation_;
  return delay < Duration{} ? delay + rotation_ : delay;
}

Duration Mechanics::positioning_time(const Location& target, Op op, Instant start) const {
  const Duration movement = movement_time(target.track, op);
  return movement + rotational_delay(target, start + movement);
}

Sweep Mechanics::sweep(Extent extent, Op op, Instant start, Instant deadline) {
  Sweep sweep{.reached = extent.start, .end = start};
  while (sweep.reached < extent.end()) {
    const Location place = geometry_.locate(sweep.reached);
    const Duration movement = movement_time(place.track, op);
    const Duration delay = rotational_delay(place, sweep.end + movement);
    const Instant arrival = sweep.end + movement + delay;
    const auto time_for = [&](std::int64_t sectors) {
      return edge(place.slot + sectors, place.track_sectors) -
             edge(place.slot, place.track_sectors);
    };

    std::int64_t sectors = std::min<std::int64_t>((extent.end() - sweep.reached).count(),
                                                  place.track_sectors - place.sector);
    if (arrival + time_for(sectors) > deadline) {
      sectors = arrival < deadline ? (deadline - arrival) * place.track_sectors / rotation_ : 0;
    }
    if (sectors == 0) {
      break;
    }
    head_ = place.track;
    sweep.reached = sweep.reached + Sectors{sectors};
    sweep.end = arrival + time_for(sectors);
    sweep.seek += movement;
    sweep.rotation += delay;
    sweep.transfer += time_for(sectors);
  }
  return sweep;
}

}  // namespace prostore
