// What the engine asks of a device, seen from one that has no capabilities.

#include "apps/registry.h"
#include "emulator/ram_store.h"
#include "os/temporary_directory.h"
#include "target/scsi/block_command.h"
#include "tests/support/array_rig.h"
#include "tests/support/logging_device.h"

namespace prostore {
namespace {

struct PlainDevice : testing::Test {
  using Entry = LoggingDevice::Entry;

  Engine& build(const std::vector<Assignment>& keys) {
    engine.reset();
    return engine.emplace(clock, ArrayRig::config_of(keys), LoggingDevice::model(log));
  }
  // Gives what reached the devices.
  std::vector<Entry> complete(Request request) {
    bool done = false;
    request.client = engine->identify("client");
    request.on_done = [&done] { done = true; };
    EXPECT_TRUE(engine->execute(request));
    while (!done && clock.step()) {
    }
    EXPECT_TRUE(done);
    return std::exchange(log, {});
  }
  static Entry discarded(int device, int start, int length) {
    return {device, Op::kDiscard, sectors(start, length)};
  }

  Clock clock;
  std::vector<Entry> log;
  std::optional<Engine> engine;
};

TEST_F(PlainDevice, GetsAllFourOperationsWithEveryAppAndScheduler) {
  for (const std::string& scheduler : scheduler_names()) {
    build({{"scheduler", scheduler}, {"argon.cache", "0"}});
    for (const AppType& app : app_types()) {
      engine->enable(app.name, true);
    }
    for (const Op op : {Op::kRead, Op::kWrite, Op::kFlush, Op::kDiscard}) {
      const Extent extent = op == Op::kFlush ? Extent{} : sectors(8, 8);
      EXPECT_THAT(complete({op, extent}), testing::Contains(Entry{0, op, extent})) << scheduler;
    }
    clock.advance_by(5min);
    EXPECT_TRUE(statistics(*engine)["energy"].is_null());
  }
}

TEST_F(PlainDevice, AStripeGivesEachMemberItsPartOfADiscard) {
  build({{"disks", "3"}, {"stripe-unit", "4K"}});
  EXPECT_THAT(complete({Op::kDiscard, sectors(10, 41)}),
              testing::ElementsAre(discarded(0, 8, 11), discarded(1, 2, 14), discarded(2, 0, 16)));
  EXPECT_THAT(complete({Op::kDiscard, sectors(10, 2)}), testing::ElementsAre(discarded(1, 2, 2)));
}

TEST_F(PlainDevice, AMirrorDiscardsEveryCopyAndRaid5OnlyWholeRows) {
  build({{"disks", "2"}, {"layout", "raid1"}});
  EXPECT_THAT(complete({Op::kDiscard, sectors(3, 9)}),
              testing::ElementsAre(discarded(0, 3, 9), discarded(1, 3, 9)));
  build({{"disks", "3"}, {"layout", "raid5"}, {"stripe-unit", "4K"}});
  EXPECT_THAT(complete({Op::kDiscard, sectors(10, 40)}),
              testing::ElementsAre(discarded(0, 8, 16), discarded(1, 8, 16), discarded(2, 8, 16)));
  EXPECT_THAT(complete({Op::kDiscard, sectors(10, 16)}), testing::IsEmpty());
}

TEST_F(PlainDevice, FastDiscardsOnTheNodesThatKeepSectorsInPlace) {
  build({{"disks", "3"}, {"layout", "fast"}});
  complete({Op::kWrite, sectors(0, 8)});
  EXPECT_THAT(complete({Op::kDiscard, sectors(0, 8)}),
              testing::ElementsAre(discarded(0, 0, 8), discarded(1, 0, 8)));
}

TEST_F(PlainDevice, ParaidRefusesMembersThatCannotSpinDown) {
  EXPECT_THAT(error_from([this] {
                build({{"disks", "4"}, {"layout", "paraid"}});
              }),
              HasSubstr("needs drives that can spin down, and logging cannot"));
}

TEST_F(PlainDevice, EveryRangeOfAnUnmapReachesIt) {
  RamStore store;
  build({}).data().use_store(store);
  Buffer list = filled(Bytes{8 + 3 * 16}, 0);
  list[3] = std::byte{3 * 16};
  for (const auto& [index, first, count] : {std::tuple(0, 8, 4), {1, 50, 0}, {2, 100, 16}}) {
    list[8 + index * 16 + 7] = static_cast<std::byte>(first);
    list[8 + index * 16 + 11] = static_cast<std::byte>(count);
  }
  scsi::BlockCommand unmap({store, engine->volume(1), kSectorSize}, {scsi::Action::kUnmap}, {},
                           list);
  EXPECT_THAT(complete(unmap.prepare()),
              testing::ElementsAre(discarded(0, 8, 4), discarded(0, 100, 16)));
}

TEST(ArrayDiscard, OfAWholeLargeLunTakesUnderASecondInEveryLayout) {
  for (const std::string& layout : array_kind_names()) {
    Clock clock;
    EngineConfig config;
    Settings fixed;
    config.declare(fixed);
    config.assign({{"layout", layout}, {"disks", "6"}}, fixed);
    Engine engine(clock, config);
    bool done = false;
    Request all{.op = Op::kDiscard, .extent = engine.volume(1), .client = engine.identify("mkfs")};
    all.on_done = [&done] { done = true; };
    engine.execute(all);
    clock.advance_by(1s);
    EXPECT_TRUE(done) << layout;
  }
}

TEST(DeviceKinds, AProfileMayNameItsKind) {
  const TemporaryDirectory folder;
  const auto of_kind = [&folder](const std::string& kind) {
    std::string xml = profile_xml("cheetah-x15");
    xml.insert(xml.find("<disk ") + 6, "kind=\"" + kind + "\" ");
    return write_file(folder.path() / "disk.xml", xml);
  };
  EXPECT_EQ(load_device_model(std::string(of_kind("HDD"))).identity.rpm,
            load_device_model("cheetah-x15").identity.rpm);
  EXPECT_THAT(
      error_from([&] { load_device_model(std::string(of_kind("tape"))); }),
      testing::ContainsRegex("disk.xml:[0-9]+: kind: \"tape\" is unknown; choose from hdd"));
}

}  // namespace
}  // namespace prostore
