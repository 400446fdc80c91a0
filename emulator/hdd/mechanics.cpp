#include "emulator/hdd/mechanics.h"

#include <cstdlib>

namespace prostore {

Mechanics::Mechanics(const HddProfile& profile)
    : geometry_(profile),
      seek_curve_(profile.seek, geometry_.cylinders()),
      rotation_(profile.rotation()),
      head_switch_(profile.head_switch),
      inward_extra_(profile.inward_extra),
      outward_extra_(profile.outward_extra),
      write_settle_(profile.write_settle) {}

Duration Mechanics::movement_time(Track target, Op op) const {
  if (target == head_) {
    return {};
  }
  const int inwards = target.cylinder - head_.cylinder;
  const Duration bias = inwards > 0 ? inward_extra_ : inwards < 0 ? outward_extra_ : Duration{};
  const Duration seek = seek_curve_.time(std::abs(inwards)) + bias;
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

Sweep Mechanics::seek(Lba lba, Instant start) {
  const Track target = geometry_.locate(lba).track;
  const Duration movement = movement_time(target, Op::kRead);
  restore({target, lba});
  return {.reached = lba, .end = start + movement, .seek = movement};
}

Sweep Mechanics::sweep(const HeadAccess& access) {
  Sweep sweep{.reached = access.extent.start, .end = access.start};
  while (sweep.reached < access.extent.end()) {
    const Location place = geometry_.locate(sweep.reached);
    const Duration movement = movement_time(place.track, access.op);
    const Instant landed = std::max(sweep.end + movement, access.earliest);
    const Instant arrival = landed + rotational_delay(place, landed);
    const Duration first_edge = edge(place.slot, place.track_sectors);
    const auto time_for = [&](std::int64_t sectors) {
      return edge(place.slot + sectors, place.track_sectors) - first_edge;
    };

    Sectors run = std::min(access.extent.end() - sweep.reached, Sectors{place.run});
    Duration transfer = time_for(run.count());
    if (arrival + transfer > access.deadline) {
      run = Sectors{std::max(access.deadline - arrival, Duration{}) * place.track_sectors /
                    rotation_};
      if (run == Sectors{}) {
        break;
      }
      transfer = time_for(run.count());
    }
    // A zero-latency access that lands among its sectors takes one rotation from the next sector
    // boundary.
    const Duration one_sector = time_for(1);
    const Instant end = access.zero_latency
                            ? std::min(arrival + transfer, landed + rotation_ + one_sector)
                            : arrival + transfer;

    if (sweep.reached == access.extent.start) {
      sweep.passed = Sectors{std::min<std::int64_t>(
          (arrival - landed) / std::max(one_sector, Duration{1}), place.sector)};
      sweep.first_done = arrival + one_sector;
    }
    sweep.swept += run;
    sweep.last_run = run;
    sweep.last_break = arrival - sweep.end;
    sweep.last_run_first_done = arrival + one_sector;
    sweep.seek += movement;
    sweep.rotation += end - sweep.end - movement - transfer;
    sweep.transfer += transfer;
    sweep.reached = sweep.reached + run;
    sweep.end = end;
    head_ = place.track;
    last_sector_ = sweep.reached - Sectors{1};
  }
  return sweep;
}

}  // namespace prostore
