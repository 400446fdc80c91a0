#include "emulator/array/member_group.h"

#include <algorithm>
#include <utility>

namespace prostore::arrays {

Capabilities MemberGroup::capabilities() {
  return {.power = first().power != nullptr ? this : nullptr,
          .write_cache = first().write_cache != nullptr ? this : nullptr,
          .faults = first().faults != nullptr ? this : nullptr};
}

void MemberGroup::declare(Settings& settings) {
  for (Member& member : members_) {
    member.device().declare(tunables_.emplace_back());
  }
  for (Setting shared : tunables_.front().all()) {
    shared.set = [this, key = shared.key](std::string_view text) {
      for (const Settings& own : tunables_) {
        own.at(key).set(text);
      }
    };
    settings.add(std::move(shared));
  }
}

void MemberGroup::on_member_spinning() {
  if (std::exchange(stopped_together_, false)) {
    start();
  }
}

void MemberGroup::stop() {
  if (std::ranges::any_of(
          members_, [](const Member& member) { return member.state().seeking_or_transferring; })) {
    return;
  }
  for (const Member& member : members_) {
    member.capabilities().power->stop();
  }
  stopped_together_ = true;
}

// The members that one of PARAID's gears has put to sleep stay stopped.
void MemberGroup::start() {
  for (const Member& member : members_) {
    member.capabilities().power->start();
  }
}

void MemberGroup::sleep() {
  for (const Member& member : members_) {
    member.capabilities().power->sleep();
  }
}

Instant MemberGroup::wake() {
  Instant at_speed;
  for (const Member& member : members_) {
    at_speed = std::max(at_speed, member.capabilities().power->wake());
  }
  return at_speed;
}

void MemberGroup::enable_write_cache(bool enabled) {
  for (const Member& member : members_) {
    member.capabilities().write_cache->enable_write_cache(enabled);
  }
}

void MemberGroup::stall(Duration time) {
  for (const Member& member : members_) {
    member.capabilities().faults->stall(time);
  }
}

void MemberGroup::empty_caches() {
  for (const Member& member : members_) {
    member.capabilities().faults->empty_caches();
  }
}

}  // namespace prostore::arrays
