#include <gtest/gtest.h>

#include "emulator/catalog.h"
#include "emulator/hdd/profile_xml.h"
#include "lab/analytic/prediction.h"

namespace prostore::model {
namespace {

constexpr Sectors kUnit{128};

Extent units(int first, int count = 1) { return {Lba{} + kUnit * first, kUnit * count}; }

// A rotation takes 10 ms and passes 1,280 sectors, so a unit takes 1 ms.
Setup storage(ArrayConfig array = {}) {
  Setup setup{load_hdd_profile("cheetah-10k7"), std::move(array), {}, 1_GiB};
  setup.drive.rpm = 6000;
  setup.drive.zone_count = 1;
  setup.drive.mean_sectors_per_track = 1280;
  setup.drive.inner_track_ratio = 1;
  setup.drive.command_overhead = setup.drive.head_switch = 0s;
  setup.drive.firmware.read_ahead = {};
  setup.drive.firmware.keeps_read_data = false;
  setup.drive.power = {
      .idle = 8, .seek = 13, .transfer = 12, .standby = 2, .spin_up = 24, .spin_up_time = 10s};
  return setup;
}

Fingerprint print_of(const std::vector<Run>& requests) {
  Fingerprinter fingerprinter(kDefaultWindow);
  for (const Run& request : requests) {
    fingerprinter.add(request.op, request.extent, request.first);
  }
  return std::move(fingerprinter).finish();
}

double mean_ms(const Setup& setup, const std::vector<Run>& requests) {
  return to_milliseconds(predict(print_of(requests), setup).mean_latency());
}

TEST(Model, AFingerprintJoinsNeighboursOfOneKindAndKeepsNoEmptyWindow) {
  const Fingerprint print = print_of({{Op::kRead, 1, units(1), 1ms},
                                      {Op::kWrite, 1, units(2), 2ms},
                                      {Op::kRead, 1, units(0), 3ms},
                                      {Op::kRead, 1, units(2), 168h}});
  EXPECT_EQ(print.windows.size(), 2U);
  const auto& runs = print.windows.at(0s);
  ASSERT_EQ(runs.size(), 2U);
  EXPECT_EQ(runs[0].extent, units(0, 2));
  EXPECT_EQ(runs[0].requests, 2);
  EXPECT_EQ(runs[0].last, 3ms);
}

TEST(Model, AReadOnTheSameCylinderTakesHalfARotationAndItsTransfer) {
  const Prediction result = predict(print_of({{Op::kRead, 1, units(0), 994ms}}), storage());
  EXPECT_NEAR(to_milliseconds(result.mean_latency()), 6, 1e-3);
  EXPECT_NEAR(result.bytes_per_second(), 65536 / 0.006, 10);
  EXPECT_NEAR(result.energy.joules(), 8 * 0.994 + 12 * 0.006, 1e-6);
}

TEST(Model, ABacklogCarriesIntoTheNextWindow) {
  // The second waits 4 ms for the first.
  EXPECT_NEAR(mean_ms(storage(), {{Op::kRead, 1, units(0), 99ms}, {Op::kRead, 1, units(2), 101ms}}),
              (6 + 10) / 2.0, 1e-3);
}

TEST(Model, AQueuedRunIsPositionedOnce) {
  EXPECT_NEAR(mean_ms(storage(), {{Op::kRead, 1, units(0)}, {Op::kRead, 1, units(1)}}),
              (6 + 7) / 2.0, 1e-3);
}

TEST(Model, AStripeServesARowAtOnceUnlessTheControllerIsSlower) {
  auto setup = storage({.disks = 4});
  EXPECT_NEAR(mean_ms(setup, {{Op::kRead, 1, units(0, 4)}}), 6, 1e-3);
  setup.tuning.bandwidth = 1_MiB;
  EXPECT_NEAR(mean_ms(setup, {{Op::kRead, 1, units(0, 4)}}), 250, 1e-3);
}

TEST(Model, AMirrorSharesReadsButNotWrites) {
  const auto setup = storage({.kind = ArrayKind::kRaid1, .disks = 2});
  EXPECT_NEAR(mean_ms(setup, {{Op::kRead, 1, units(0)}, {Op::kRead, 1, units(2)}}), 6, 1e-3);
  EXPECT_NEAR(mean_ms(setup, {{Op::kWrite, 1, units(0)}, {Op::kWrite, 1, units(2)}}), 9, 1e-3);
}

TEST(Model, Raid5ReadsOnlyForAPartOfARow) {
  const auto setup = storage({.kind = ArrayKind::kRaid5, .disks = 5});
  EXPECT_NEAR(mean_ms(setup, {{Op::kWrite, 1, units(0)}}), 6 + 10, 1e-3);
  EXPECT_NEAR(mean_ms(setup, {{Op::kWrite, 1, units(0, 3)}}), 6 + 6, 1e-3);
  EXPECT_NEAR(mean_ms(setup, {{Op::kWrite, 1, units(0, 4)}}), 6, 1e-3);
}

TEST(Model, AQuietParaidCopiesOnlyWhatItsSpareDisksWereWrittenAndStopsThem) {
  const Prediction result = predict(print_of({{Op::kWrite, 1, units(0, 8), 0s},
                                              {Op::kWrite, 1, units(7), 1s},
                                              {Op::kRead, 1, units(0), 130s}}),
                                    storage({.kind = ArrayKind::kParaid, .disks = 8}));
  EXPECT_EQ(result.shifts_down, 1);
  EXPECT_EQ(result.copied, 128_KiB);
  EXPECT_EQ(result.windows.back().spinning, 6);
  EXPECT_NEAR(result.energy.standby_joules, 2 * 2 * 100, 0.5);
}

TEST(Model, ARushSpinsTheSpareDisksUp) {
  std::vector<model::Run> rush;
  for (Duration time = 60s; time < 120s; time += 7ms) {
    rush.push_back({Op::kRead, 1, units(0, 6), time});
  }
  const Prediction result =
      predict(print_of(rush), storage({.kind = ArrayKind::kParaid, .disks = 8}));
  EXPECT_EQ(result.shifts_up, 1);
  EXPECT_EQ(result.energy.spin_ups, 2);
  EXPECT_DOUBLE_EQ(result.energy.spin_up_joules, 2 * 24 * 10);
}

TEST(Model, OnlyParaidSeeksFarForAStoppedDisksData) {
  const std::vector<model::Run> read{{Op::kRead, 1, units(7), 60s}};
  EXPECT_GT(mean_ms(storage({.kind = ArrayKind::kParaid, .disks = 8}), read), 10);
  EXPECT_NEAR(mean_ms(storage({.kind = ArrayKind::kEnhancedParaid, .disks = 8}), read), 6, 1e-3);
}

}  // namespace
}  // namespace prostore::model
