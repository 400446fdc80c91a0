#pragma once

#include "emulator/catalog.h"
#include "emulator/hdd/hdd.h"
#include "emulator/hdd/profile_xml.h"
#include "tests/support/helpers.h"

namespace prostore {

// The toy drive: 10 ms a rotation, 100 sectors a track, 200 us of overhead, 1 us a sector on the
// bus.
struct DiskTest : testing::Test, DeviceObserver {
  explicit DiskTest(const std::string& profile = "profile-v1.xml")
      : disk(clock, load_hdd_profile(fixture(profile).string()), *this) {
    disk.declare(settings);
  }

  void on_complete(Request& request) override {
    completed.push_back(request.extent.start.number());
  }
  void on_state(const DiskState& now) override { state = now; }

  void set(const std::string& key, const std::string& value) const {
    settings.apply({"drive." + key, value, ""});
  }
  void submit(Op op, Extent extent, bool fua = false) {
    disk.submit(requests.emplace_back(Request{.op = op, .extent = extent, .fua = fua}));
  }
  Duration wait() {
    const Instant start = clock.now();
    while (completed.size() < requests.size() && clock.step()) {
    }
    EXPECT_EQ(completed.size(), requests.size());
    return clock.now() - start;
  }
  Duration time(Op op, Extent extent, bool fua = false) {
    submit(op, extent, fua);
    return wait();
  }

  Clock clock;
  Hdd disk;
  Settings settings;
  std::deque<Request> requests;
  std::vector<std::int64_t> completed;
  DiskState state;
};

inline constexpr Duration kHit = 208us;  // Of eight sectors.

}  // namespace prostore
