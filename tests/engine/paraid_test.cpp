#include "lab/sim/clients/synthetic_client.h"
#include "tests/support/array_rig.h"

namespace prostore {
namespace {

// Four disks, of which the low gear stops the last.
struct Paraid : testing::Test, ArrayRig {
  explicit Paraid(const std::string& level = "raid0")
      : ArrayRig({{"layout", "paraid"},
                  {"disks", "4"},
                  {"gear-level", level},
                  {"size", "200M"},
                  {"paraid.window", "10s"}}) {}

  void shift_to(const std::string& disks) {
    set("paraid.gear", disks);
    run_until(
        [&] { return figures()["gear"] == std::stoi(disks) && figures()["shifting"] == false; });
    clock.advance_by(1ms);
  }

  static constexpr Bytes kOnTheLastDisk = 192_KiB;
};

TEST_F(Paraid, AnIdleArrayShiftsDownAfterOneWindowAndStopsItsSpareDisk) {
  clock.advance_by(9900ms);
  EXPECT_EQ(figures()["gear"], 4);
  clock.advance_by(90100ms);
  EXPECT_THAT(each("standby"), ElementsAre(0, 0, 0, 1));
  EXPECT_DOUBLE_EQ(engine.device().counters().energy->joules(), 7 * (3 * 100 + 10) + 1 * 90);
}

TEST_F(Paraid, TheLowGearServesAStoppedDiskWithoutWakingIt) {
  write(kOnTheLastDisk, 4_KiB, 5);
  shift_to("3");
  write(kOnTheLastDisk + 4_KiB, 4_KiB, 5);
  EXPECT_EQ(read(kOnTheLastDisk, 8_KiB), filled(8_KiB, 5));
  link.flush(next());
  EXPECT_LT(wait(), 100ms);
  EXPECT_EQ(engine.device().counters().energy->spin_ups, 0);
}

TEST_F(Paraid, AShiftCopiesOnlyWhatWasWrittenToTheStoppedDiskSinceTheLast) {
  write(0_KiB, 1_MiB);
  wait();
  shift_to("3");
  EXPECT_EQ(figures()["copied_bytes"], (256_KiB).count());
  write(kOnTheLastDisk - 4_KiB, 8_KiB);
  wait();
  shift_to("4");
  EXPECT_EQ(figures()["copied_bytes"], (260_KiB).count());
  shift_to("3");
  EXPECT_EQ(figures()["copied_bytes"], (260_KiB).count());
}

TEST_F(Paraid, LoadShiftsItUpAndNoRequestWaitsForTheSpinUp) {
  clock.advance_by(1min);
  Duration worst{};
  const SyntheticClient client(
      clock, DataPath::through(link), {.read_fraction = 0.5, .depth = 12, .requests = 20'000}, 1,
      {[&worst](const Access& access) { worst = std::max(worst, access.latency()); }});
  const Duration until_up = run_until([this] { return figures()["gear"] == 4; });
  EXPECT_GT(until_up, 16s);
  EXPECT_LT(until_up, 20s);
  run_until([&client] { return client.finished(); });
  EXPECT_LT(worst, 1s);
  EXPECT_EQ(figures()["shifts_up"], 1);
}

TEST_F(Paraid, ADownShiftThatIsStillCopyingTurnsBackWithoutASpinUp) {
  write(0_KiB, 8_MiB, 3);
  wait();
  set("paraid.gear", "3");
  clock.advance_by(100ms);
  EXPECT_GT(figures()["stale_bytes"], 0);
  shift_to("4");
  EXPECT_EQ(engine.device().counters().energy->spin_ups, 0);
  EXPECT_EQ(read(0_KiB, 8_MiB), filled(8_MiB, 3));
  wait();
}

TEST(EnhancedParaid, AStoppedDisksUnitLiesInTheNextBucketAndNotAtTheMiddleOfADisk) {
  const auto cylinder_of_its_copy = [](const std::string& layout) {
    ArrayRig rig({{"layout", layout}, {"disks", "4"}, {"paraid.gear", "3"}});
    rig.read(192_KiB, 4_KiB);
    rig.wait();
    return rig.engine.hardware().array()->members().front().state().cylinder;
  };
  // A cylinder holds 100 KiB, and there are 10,000.
  EXPECT_EQ(cylinder_of_its_copy("e-paraid"), 32 * 64 / 100);
  EXPECT_NEAR(cylinder_of_its_copy("paraid"), 5000, 21);
}

struct ParaidOfRaid5 : Paraid {
  ParaidOfRaid5() : Paraid("raid5") {}
};

TEST_F(ParaidOfRaid5, AFailureInTheLowGearLosesNothingAndHoldsTheTopGearUntilRebuilt) {
  shift_to("3");
  write(0_KiB, 2_MiB, 6);
  wait();
  set("rebuild.delay", "1min");
  set("fault.member-failure.member", "1");
  EXPECT_EQ(read(0_KiB, 2_MiB), filled(2_MiB, 6));
  clock.advance_by(1min);
  EXPECT_EQ(figures()["gear"], 4);
  finish_rebuilds();
  clock.advance_by(1min);
  EXPECT_EQ(figures()["gear"], 3);
}

}  // namespace
}  // namespace prostore
