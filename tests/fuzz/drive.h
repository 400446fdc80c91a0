#pragma once

#include "emulator/hdd/hdd.h"
#include "emulator/hdd/profile_xml.h"
#include "tests/fuzz/exercise.h"

namespace prostore::fuzz {

// A profile that was read or imported can be written and read again, and its drive serves.
inline void test_drive(const HddProfile& profile) {
  struct Observer final : DeviceObserver {
    void on_complete(Request& request) override { request.on_done(); }
    void on_state(const DiskState& /*state*/) override {}
  };
  const HddProfile again = must([&] { return parse_hdd_profile(to_xml(profile), "again.xml"); });
  require(
      again.capacity == profile.capacity && again.seek.points.size() == profile.seek.points.size(),
      "a profile reads back");
  Clock clock;
  Observer observer;
  Hdd disk(clock, again, observer);
  disk.typical_cost();
  exercise(clock, disk, {Lba{}, to_sectors(again.capacity)});
}

}  // namespace prostore::fuzz
