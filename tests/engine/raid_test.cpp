#include "lab/sim/clients/synthetic_client.h"
#include "tests/support/array_rig.h"

namespace prostore {
namespace {

const std::vector<Assignment> kRaid5 = {{"layout", "raid5"}, {"disks", "5"}};
const std::vector<Assignment> kMirror = {{"layout", "raid1"}, {"disks", "2"}};

std::string refusal(const std::vector<Assignment>& keys) {
  return error_from([&keys] { const ArrayRig rig(keys); });
}

TEST(Raid5, ASmallWriteReadsAndWritesItsDataAndItsParity) {
  ArrayRig rig(kRaid5);
  rig.write(64_KiB, 4_KiB);
  rig.wait();
  EXPECT_THAT(rig.each("media_reads"), ElementsAre(0, 1, 0, 0, 1));
  EXPECT_THAT(rig.each("media_writes"), ElementsAre(0, 1, 0, 0, 1));
  EXPECT_THAT(rig.each("memory_bytes"), ElementsAre(0, 4096, 0, 0, 4096));
}

TEST(Raid5, ParityMovesDownAColumnWithEachRow) {
  ArrayRig rig(kRaid5);
  rig.write(256_KiB, 4_KiB);
  rig.wait();
  EXPECT_THAT(rig.each("media_writes"), ElementsAre(0, 0, 0, 1, 1));
}

TEST(Raid5, AWriteOfMostOfARowReadsOnlyTheRestAndAWholeRowNothing) {
  ArrayRig rig(kRaid5);
  rig.write(0_KiB, 192_KiB);
  rig.wait();
  EXPECT_THAT(rig.each("media_reads"), ElementsAre(0, 0, 0, 1, 0));
  rig.write(1_MiB, 256_KiB);
  rig.wait();
  EXPECT_THAT(rig.each("media_reads"), ElementsAre(0, 0, 0, 1, 0));
  EXPECT_THAT(rig.each("media_writes"), ElementsAre(2, 2, 2, 1, 2));
}

TEST(Raid5, ASmallWriteAcrossTwoUnitsTouchesOnlyTheParityThatChanges) {
  ArrayRig rig({{"layout", "raid5"}, {"disks", "5"}, {"stripe-unit", "2M"}});
  rig.write(2_MiB - 4_KiB, 8_KiB);
  rig.wait();
  EXPECT_EQ(rig.engine.device().counters().transfer, 8 * 800us);
}

TEST(Raid5, ALostUnitIsReadFromAllOtherMembers) {
  ArrayRig rig(kRaid5);
  rig.write(0_KiB, 256_KiB, 7);
  rig.write(64_KiB, 64_KiB, 9);
  rig.wait();
  rig.set("drive.buffer.partial-hits", "off");
  rig.set("rebuild.delay", "1h");
  rig.set("fault.member-failure.member", "2");
  const auto accesses = [&rig] {
    const DeviceCounters counters = rig.engine.device().counters();
    return counters.media_reads + counters.buffer_hits;
  };
  const std::int64_t before = accesses();
  EXPECT_EQ(rig.read(64_KiB, 4_KiB), filled(4_KiB, 9));
  rig.wait();
  EXPECT_EQ(accesses() - before, 4);
  EXPECT_EQ(rig.figures()["members"][1]["state"], "failed");
}

TEST(Raid5, ARebuildWritesThePartInUseAtItsRateAndTakesNoMemoryForHoles) {
  ArrayRig rig({{"layout", "raid5"}, {"disks", "5"}, {"size", "64M"}, {"rebuild.rate", "1M"}});
  rig.write(0_KiB, 4_KiB);
  rig.wait();
  rig.set("fault.member-failure.count", "1");
  EXPECT_EQ(rig.figures()["degraded"], true);
  EXPECT_EQ(rig.finish_rebuilds(), 16s);
  EXPECT_EQ(rig.figures()["rebuilt_bytes"], (16_MiB).count());
  EXPECT_THAT(rig.each("memory_bytes"), ElementsAre(4096, 0, 0, 0, 4096));
}

TEST(Raid5, AFailureThatWouldLoseDataIsRefused) {
  ArrayRig rig(kRaid5);
  const auto failing = [&rig](const std::string& key, const std::string& value) {
    return error_from([&] { rig.set("fault.member-failure." + key, value); });
  };
  EXPECT_THAT(failing("count", "2"), HasSubstr("raid5 would lose data without 2 members"));
  EXPECT_THAT(failing("member", "6"), HasSubstr("choose from 1 to 5"));
  EXPECT_EQ(rig.figures()["failures"], 0);
  EXPECT_EQ(failing("member", "3"), "");
  EXPECT_THAT(failing("member", "1"), HasSubstr("wait for the rebuild of member 3"));
  rig.finish_rebuilds();
  EXPECT_EQ(failing("member", "1"), "");
  EXPECT_THAT(refusal({{"disks", "2"}, {"fault.member-failure.count", "1"}}),
              HasSubstr("no redundancy"));
}

TEST(Raid1, AWriteGoesToBothAndRandomReadsToEither) {
  ArrayRig rig(kMirror);
  rig.write(0_KiB, 4_KiB);
  rig.wait();
  for (int read = 1; read <= 6; ++read) {
    rig.read(512_KiB * read, 4_KiB);
  }
  rig.wait();
  EXPECT_THAT(rig.each("media_writes"), ElementsAre(1, 1));
  EXPECT_THAT(rig.each("media_reads"), ElementsAre(3, 3));
}

TEST(Raid1, AScanStaysOnOneMember) {
  ArrayRig rig(kMirror);
  for (int read = 0; read < 8; ++read) {
    rig.read(1_MiB + 64_KiB * read, 64_KiB);
  }
  rig.wait();
  EXPECT_EQ(rig.each("media_reads")[1], 0);
}

TEST(Array, TheControllersBandwidthCapsAScan) {
  const auto seconds_for_4m = [](const std::string& cap) {
    ArrayRig rig({{"disks", "4"}, {"array.bandwidth", cap}});
    for (int read = 0; read < 16; ++read) {
      rig.read(256_KiB * read, 256_KiB);
    }
    return to_seconds(rig.wait());
  };
  EXPECT_LT(seconds_for_4m("0"), 0.3);
  EXPECT_DOUBLE_EQ(seconds_for_4m("4M"), 1);
}

TEST(Array, ARateOrADelayThatIsCorrectedReleasesWhatWaitedOnIt) {
  ArrayRig rig(kMirror);
  rig.set("array.bandwidth", "200");
  rig.set("rebuild.rate", "20");
  rig.set("rebuild.delay", "1h");
  rig.read(0_KiB, 1_MiB);
  rig.set("fault.member-failure.count", "1");
  for (const char* key : {"rebuild.delay", "rebuild.rate", "array.bandwidth"}) {
    rig.clock.advance_by(1s);
    rig.set(key, key == std::string("rebuild.delay") ? "0s" : "0");
  }
  EXPECT_LT(rig.wait() + rig.finish_rebuilds(), 1s);
}

TEST(Array, WritingOverZerosCountsAgainstTheMemoryLimit) {
  ArrayRig rig(kMirror, 16_KiB);
  EXPECT_EQ(rig.store->write(Lba{}, filled(8_KiB, 0)), IoStatus::kOk);
  EXPECT_EQ(rig.store->write(Lba{16}, filled(8_KiB, 1)), IoStatus::kOk);
  EXPECT_EQ(rig.store->write(Lba{}, filled(4_KiB, 1)), IoStatus::kNoSpace);
}

TEST(Array, ParityAndCopiesCountAgainstTheMemoryLimit) {
  ArrayRig rig(kMirror, 16_KiB);
  const Buffer page = filled(4_KiB, 1);
  EXPECT_EQ(rig.store->write(Lba{0}, page), IoStatus::kOk);
  EXPECT_EQ(rig.store->write(Lba{8}, page), IoStatus::kOk);
  EXPECT_EQ(rig.store->write(Lba{16}, page), IoStatus::kNoSpace);
  EXPECT_EQ(rig.store->write(Lba{8}, page), IoStatus::kOk);
  EXPECT_EQ(rig.read(8_KiB, 4_KiB), filled(4_KiB, 0));
  rig.wait();
}

TEST(Array, ALayoutThatCannotWorkIsRefusedWithTheReason) {
  const std::vector<std::pair<std::vector<Assignment>, std::string>> cases = {
      {{{"layout", "raid1"}}, "raid1 needs at least 2 disks, and has 1"},
      {{{"layout", "raid5"}, {"disks", "2"}}, "raid5 needs at least 3 disks"},
      {{{"layout", "raid5"}, {"disks", "3"}, {"size", "3GB"}}, "the rest is parity"},
      {{{"layout", "raid5"}, {"disks", "3"}, {"disk", "none"}}, "raid5 is made of drives"},
      {{{"layout", "paraid"}}, "so that a low gear can stop one"},
      {{{"layout", "paraid"}, {"disks", "8"}, {"size", "8GB"}}, "room for soft state"},
      {{{"layout", "paraid"}, {"disks", "4"}, {"gears", "4"}}, "no gear stops a disk"},
      {{{"layout", "paraid"}, {"disks", "4"}, {"gears", "2"}, {"gear-level", "raid5"}},
       "from 3 to 4 of them, not 2"},
      {{{"layout", "paraid"}, {"disks", "4"}, {"gear-level", "raid1"}}, "need no soft state"},
      {{{"layout", "paraid"}, {"disks", "4"}, {"paraid.gear", "2"}}, "choose from 3, 4"},
      {{{"disks", "8"}, {"gears", "6"}}, "raid0 has no use for gears"},
      {{{"layout", "fast"}, {"disks", "4"}}, "groups of three"},
      {{{"layout", "fast"}, {"disks", "3"}, {"log-size", "32M"}}, "room for the log's cleaner"}};
  for (const auto& [keys, reason] : cases) {
    EXPECT_THAT(refusal(keys), HasSubstr(reason));
  }
}

struct EachLayout : testing::TestWithParam<std::string> {
  // The time until a mixed client is done, and each LUN's head time.
  static std::vector<Duration> run(Engine& engine) {
    EngineLink link(engine, "mixed", 2);
    const SyntheticClient client(
        engine.clock(), DataPath::through(link),
        {.read_fraction = 0.5, .request_size = 24_KiB, .depth = 4, .requests = 2000}, 1, {});
    while (!client.finished() && engine.clock().step()) {
    }
    return {engine.uptime(), engine.hardware().head_time(1), engine.hardware().head_time(2)};
  }

  std::vector<Assignment> keys = {
      {"layout", GetParam()}, {"disks", "6"}, {"luns", "2"}, {"size", "120M"}};
};

TEST_P(EachLayout, TakesTheSameTimeWithBytesAsInASimulation) {
  keys.push_back({"paraid.window", "1s"});
  keys.push_back({"paraid.down-at", "0.55"});
  keys.push_back({"paraid.up-at", "0.9"});
  ArrayRig with_bytes(keys);
  Clock clock;
  Engine without(clock, ArrayRig::config_of(keys));
  const std::vector<Duration> times = run(without);
  EXPECT_EQ(run(with_bytes.engine), times);
  EXPECT_GT(times[2], times[1] * 100);
}

TEST_P(EachLayout, ItsLargestLunsFitItsMembers) {
  EngineConfig config = ArrayRig::config_of(keys);
  config.lun_size = {};
  Clock clock;
  Engine engine(clock, config);
  EngineLink link(engine, "client", 2);
  bool done = false;
  for (const Duration pause : {0s, 60s}) {
    clock.advance_by(pause);
    link.write(Lba::at(engine.lun_size() - 1_MiB), filled(1_MiB, 1), Cause::kDemand,
               [&done](std::error_code /*error*/) { done = true; });
    clock.advance_by(5s);
    EXPECT_TRUE(std::exchange(done, false));
  }
}

INSTANTIATE_TEST_SUITE_P(Array, EachLayout, testing::ValuesIn(array_kind_names()));

}  // namespace
}  // namespace prostore
