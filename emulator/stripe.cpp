#include "emulator/stripe.h"

namespace prostore {

Stripe::Stripe(Clock& clock, const Profile& profile, int disks, Sectors unit,
               DeviceObserver& observer)
    : unit_(unit), observer_(observer) {
  for (int index = 0; index < disks; ++index) {
    members_.emplace_back(*this, index, clock, profile);
  }
}

Lba Stripe::on_member(Lba lba, int member) const {
  const Sectors row = unit_ * disks();
  const Sectors within = std::clamp((lba - Lba{}) % row - unit_ * member, Sectors{}, unit_);
  return Lba{} + unit_ * ((lba - Lba{}) / row) + within;
}

Lba Stripe::on_whole(Lba lba, int member) const {
  return Lba{} + unit_ * ((lba - Lba{}) / unit_ * disks() + member) + (lba - Lba{}) % unit_;
}

void Stripe::submit(Request& request) {
  const auto split = splits_.insert(splits_.end(), {&request});
  request.buffer_hit = request.op == Op::kRead;
  for (Member& member : members_) {
    const Extent extent = Extent::between(on_member(request.extent.start, member.index),
                                          on_member(request.extent.end(), member.index));
    if (extent.empty() && !request.extent.empty()) {
      continue;
    }
    Request& part = split->parts.emplace_back(
        Request{request.op, extent, request.client, request.cause, request.force_media});
    part.on_done = [this, split] {
      if (--split->open == 0) {
        Request& whole = *split->whole;
        splits_.erase(split);
        observer_.on_complete(whole);
      }
    };
    ++split->open;
    member.disk.set_firmware(first().firmware());
    member.queue.submit(part);
    request.buffer_hit = request.buffer_hit && part.buffer_hit;
  }
}

void Stripe::Member::on_complete(Request& request) {
  queue.on_complete();
  std::exchange(request.on_done, nullptr)();
}

void Stripe::Member::on_state(const DiskState& now) {
  state = now;
  DiskState all{.cylinder = now.cylinder};
  for (const Member& member : stripe.members_) {
    all.seeking_or_transferring =
        all.seeking_or_transferring || member.state.seeking_or_transferring;
    all.cached_writes += member.state.cached_writes;
    all.write_cache_fill = std::max(all.write_cache_fill, member.state.write_cache_fill);
  }
  stripe.observer_.on_state(all);
}

void Stripe::Member::on_head_time(Lba lba, Duration time) {
  stripe.observer_.on_head_time(stripe.on_whole(lba, index), time / stripe.disks());
}

Extent Stripe::track_at(Lba lba) const {
  const Extent track = first().track_at(Lba{} + unit_ * ((lba - Lba{}) / (unit_ * disks())));
  const auto row_from = [this](Lba start) {
    return Lba{} + (start - Lba{}).round_up(unit_) * disks();
  };
  return Extent::between(row_from(track.start), row_from(track.end()));
}

AccessCost Stripe::typical_cost() const {
  const AccessCost one = first().typical_cost();
  return {one.positioning, one.per_mebibyte / disks()};
}

DriveIdentity Stripe::identity() const {
  DriveIdentity identity = first().identity();
  identity.capacity = identity.capacity->round_down(to_bytes(unit_)) * disks();
  return identity;
}

DriveCounters Stripe::counters() const {
  DriveCounters all;
  for (const Member& member : members_) {
    const DriveCounters one = member.disk.counters();
    all = {all.buffer_hits + one.buffer_hits,   all.media_reads + one.media_reads,
           all.media_writes + one.media_writes, all.seek + one.seek,
           all.rotation + one.rotation,         all.transfer + one.transfer};
  }
  return all;
}

}  // namespace prostore
