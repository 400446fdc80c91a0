#include "engine/trace_events.h"

#include <nlohmann/json.hpp>

#include "engine/statistics.h"
#include "tests/support/shared_disk.h"

namespace prostore {
namespace {

struct TraceEventsTest : testing::Test {
  // A scan, a random writer and a shim that is pulled, on two drives under Argon.
  TraceEventsTest() {
    SimulatedShim shim(disk.clock, disk.engine, "a \"shim\"\n", 3);
    {
      const TraceEvents events(disk.engine, [this](std::string_view more) { text += more; });
      disk.add(kScan);
      disk.add({.read_fraction = 0, .depth = 4});
      shim.cache().write(Bytes{}, filled(kPageSize, 1), [](std::error_code /*error*/) {});
      disk.engine.actuator().pull_any(shim.id(), Sectors{8}, 0);
      disk.clock.advance_by(1900ms);
    }
    for (const Json& event : Json::parse(text)) {
      by_phase[event["ph"]].push_back(event);
    }
  }
  double seconds_of(const std::string& name, const std::vector<int>& tracks) {
    double total = 0;
    for (const Json& slice : by_phase["X"]) {
      const bool counts =
          slice["name"] == name && std::ranges::count(tracks, slice["tid"].get<int>()) > 0;
      total += counts ? slice["dur"].get<double>() / 1e6 : 0;
    }
    return total;
  }

  SharedDisk disk{{{"scheduler", "argon"}}, 4, 2};
  std::string text;
  std::map<std::string, std::vector<Json>> by_phase;
};

TEST_F(TraceEventsTest, TheHeadsSlicesAddUpToTheDrivesCounters) {
  const DeviceCounters counters = disk.engine.device().counters();
  EXPECT_NEAR(seconds_of("seek", {2, 4}), to_seconds(counters.seek), 1e-4);
  EXPECT_NEAR(seconds_of("rotation", {2, 4}), to_seconds(counters.rotation), 1e-4);
  EXPECT_NEAR(seconds_of("transfer", {2, 4}), to_seconds(counters.transfer), 1e-4);
}

TEST_F(TraceEventsTest, QuantaAddUpToAStreamsDiskTime) {
  const Stream& first = disk.engine.scheduler().streams().all().front();
  EXPECT_GT(first.disk_time, 0s);
  EXPECT_NEAR(seconds_of(disk.engine.workload().client(first.client).name, {1}),
              to_seconds(first.disk_time), 1e-4);
}

TEST_F(TraceEventsTest, NoSliceOverlapsAnotherOnItsTrack) {
  std::map<int, double> ends;
  for (const Json& slice : by_phase["X"]) {
    const double start = slice["ts"];
    EXPECT_GE(start, std::exchange(ends[slice["tid"]], start + slice["dur"].get<double>()));
  }
}

TEST_F(TraceEventsTest, ASignalIsASpanOfItsClientWhateverThatIsCalled) {
  const auto pull =
      std::ranges::find_if(by_phase["b"], [](const Json& span) { return span["name"] == "pull"; });
  ASSERT_NE(pull, by_phase["b"].end());
  EXPECT_EQ((*pull)["args"]["done_bytes"], 4096);
  EXPECT_EQ(std::ranges::count_if(by_phase["M"],
                                  [&pull](const Json& name) {
                                    return name["pid"] == (*pull)["pid"] &&
                                           name["args"]["name"] == "a \"shim\"\n";
                                  }),
            1);
  EXPECT_EQ(by_phase["b"].size(), by_phase["e"].size());
}

}  // namespace
}  // namespace prostore
