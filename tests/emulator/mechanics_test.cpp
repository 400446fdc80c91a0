#include "emulator/hdd/mechanics.h"

#include "emulator/catalog.h"
#include "emulator/hdd/profile_xml.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

HddProfile toy() { return load_hdd_profile(fixture("profile-v1.xml").string()); }

TEST(SeekCurve, MeetsItsThreeFiguresAndNeverFalls) {
  constexpr int kCylinders = 10'000;
  const SeekCurve curve({1ms, 5ms, 9ms}, kCylinders);
  EXPECT_EQ(curve.time(0), 0s);
  EXPECT_EQ(curve.time(1), 1ms);
  EXPECT_NEAR(to_milliseconds(curve.time(kCylinders - 1)), 9, 1e-5);
  double mean = 0;
  for (int distance = 1; distance < kCylinders; ++distance) {
    ASSERT_GE(curve.time(distance), curve.time(distance - 1));
    mean += to_milliseconds(curve.time(distance)) * 2 * (kCylinders - distance) / kCylinders /
            kCylinders;
  }
  EXPECT_NEAR(mean, 5, 0.005);
}

TEST(Geometry, FillsATrackThenACylinder) {
  const Geometry geometry(toy());
  EXPECT_EQ(geometry.cylinders(), 10'000);
  EXPECT_EQ(geometry.locate(Lba{99}).track, (Track{0, 0}));
  EXPECT_EQ(geometry.locate(Lba{100}).track, (Track{0, 1}));
  EXPECT_EQ(geometry.locate(Lba{205}).track, (Track{1, 0}));
  EXPECT_EQ(geometry.locate(Lba{205}).sector, 5);
}

TEST(Geometry, ZonesShrinkInwardsAndJoinWithoutLosingARotation) {
  for (const BuiltinProfile& builtin : builtin_profiles()) {
    const HddProfile profile = load_hdd_profile(builtin.name);
    Mechanics mechanics(profile);
    const auto& zones = mechanics.geometry().layout().zones;
    ASSERT_EQ(std::ssize(zones), profile.zone_count);
    for (std::size_t zone = 1; zone < zones.size(); ++zone) {
      EXPECT_LT(zones[zone].track_sectors, zones[zone - 1].track_sectors);
      const Instant end =
          mechanics
              .sweep({{mechanics.geometry().zone_start(zone) - Sectors{1}, Sectors{1}},
                      Op::kWrite,
                      {}})
              .end;
      EXPECT_LT(
          mechanics.sweep({{mechanics.geometry().zone_start(zone), Sectors{1}}, Op::kWrite, end})
              .rotation,
          100us);
    }
  }
}

TEST(Mechanics, WaitsForTheSectorToComeRound) {
  Mechanics mechanics(toy());
  EXPECT_EQ(mechanics.sweep({sectors(30, 10), Op::kRead, Instant{1ms}}).end, Instant{4ms});
  EXPECT_EQ(mechanics.sweep({sectors(30, 10), Op::kRead, Instant{3ms + 1ns}}).end, Instant{14ms});
}

TEST(Mechanics, ChargesHeadAndCylinderSwitchesAndSettlesOnlyForWrites) {
  const Sweep read = Mechanics(toy()).sweep({sectors(0, 300), Op::kRead, {}});
  EXPECT_EQ(read.seek, 1ms + 2ms);
  EXPECT_EQ(read.transfer, 30ms);
  const Sweep write = Mechanics(toy()).sweep({sectors(0, 300), Op::kWrite, {}});
  EXPECT_EQ(write.seek, 1ms + 2ms + 2 * 500us);
  // The skew is one sector more than a write needs.
  EXPECT_EQ(write.rotation, 2 * 100us);
  EXPECT_EQ(read.end, write.end);
}

TEST(Mechanics, ASweepInStepsEndsWhenAWholeOneDoes) {
  const HddProfile profile = load_hdd_profile("cheetah-10k7");
  const Extent extent = sectors(123'456, 5000);
  Mechanics stepped(profile);
  Sweep sweep{.reached = extent.start};
  for (Instant deadline; sweep.reached < extent.end(); deadline += 333us) {
    sweep = stepped.sweep(
        {Extent::between(sweep.reached, extent.end()), Op::kRead, sweep.end, {}, deadline});
  }
  EXPECT_EQ(sweep.end, Mechanics(profile).sweep({extent, Op::kRead, {}}).end);
}

}  // namespace
}  // namespace prostore
