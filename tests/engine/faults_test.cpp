#include "emulator/ram_store.h"
#include "tests/support/array_rig.h"

namespace prostore {
namespace {

// The toy drive, with real bytes: 10 ms a rotation, and a write cache of four entries.
struct FaultsTest : testing::Test {
  FaultsTest() { engine.data().use_store(store); }

  void set(const std::string& key, const std::string& value) { engine.set({key, value}); }
  // Gives how long it took, and keeps its error.
  Duration await(const std::function<void(Done)>& start) {
    const Instant began = clock.now();
    bool done = false;
    start([&](std::error_code result) {
      error = result;
      done = true;
    });
    while (!done && clock.step()) {
    }
    return clock.now() - began;
  }
  Duration write(Bytes offset, int value, Bytes size = 4_KiB) {
    return await([&](Done done) {
      link.write(Lba::at(offset), filled(size, value), Cause::kDemand, std::move(done));
    });
  }
  Duration read(Bytes offset, Bytes size = 4_KiB) {
    Buffer data(size.count());
    return await(
        [&](Done done) { link.read(Lba::at(offset), data, Cause::kDemand, std::move(done)); });
  }
  void flush() { await(std::bind_front(&EngineLink::flush, &link)); }
  int stored(Bytes offset) {
    Buffer data(kSectorSize.count());
    store.read(Lba::at(offset), data);
    return std::to_integer<int>(data[0]);
  }
  Bytes lose_power() {
    set("fault.power-loss.count", "1");
    return engine.faults().lost_to_power();
  }

  Clock clock;
  Engine engine{
      clock,
      {.disk = fixture("profile-v1.xml"), .tunables = {{"drive.write-cache.enabled", "on"}}}};
  RamStore store;
  EngineLink link{engine, "client", 1};
  std::error_code error;
};

TEST_F(FaultsTest, APowerLossDropsTheCachedWritesAndNoOthers) {
  write(1_MiB, 1);
  flush();
  write(1_MiB, 2);
  write(500_MiB, 3);
  EXPECT_EQ(lose_power(), 8_KiB);
  EXPECT_EQ(stored(1_MiB), 1);
  EXPECT_EQ(stored(500_MiB), 0);
  EXPECT_EQ(store.allocated(), 4_KiB);
  EXPECT_LE(engine.disk_state().state().cached_writes, 1);
}

TEST_F(FaultsTest, EachWriteIsSafeFromTheMomentThatItLeavesTheCache) {
  for (int left = 3; left >= 0; --left) {
    for (const Bytes offset : {1_MiB, 300_MiB, 600_MiB}) {
      write(offset, 10 + left);
    }
    while (engine.disk_state().state().cached_writes > left) {
      clock.step();
    }
    EXPECT_EQ(lose_power(), 4_KiB * left);
    flush();
  }
}

TEST_F(FaultsTest, ASectorGoesBackToTheLastVersionOnThePlatters) {
  write(1_MiB, 1, 8_KiB);
  write(1_MiB, 2);  // The head has set out with the first by now.
  while (engine.disk_state().state().cached_writes > 1) {
    clock.step();
  }
  EXPECT_EQ(lose_power(), 4_KiB);
  EXPECT_EQ(stored(1_MiB), 1);
  EXPECT_EQ(stored(1_MiB + 4_KiB), 1);
}

TEST_F(FaultsTest, AWritePastTheCacheOrADiscardOutlivesAnOlderCachedWrite) {
  write(1_MiB, 1, 8_KiB);
  flush();
  set("drive.power.standby-after", "1s");
  clock.advance_by(2s);
  write(1_MiB, 2, 8_KiB);
  await([this](Done done) { link.discard({Lba::at(1_MiB), kPageSectors}, std::move(done)); });
  EXPECT_EQ(lose_power(), 4_KiB);
  EXPECT_EQ(stored(1_MiB), 0);
  EXPECT_EQ(stored(1_MiB + 4_KiB), 1);

  set("drive.write-cache.enabled", "off");
  write(1_MiB, 3);
  EXPECT_EQ(lose_power(), Bytes{});
  EXPECT_EQ(stored(1_MiB), 3);
}

TEST_F(FaultsTest, ArgonsBufferIsVolatileUnlessTheDiskSaysThatItHasNoWriteCache) {
  set("scheduler", "argon");
  write(1_MiB, 1);
  clock.advance_by(2s);
  write(2_MiB, 2);
  clock.advance_by(500ms);
  EXPECT_EQ(lose_power(), 4_KiB);
  EXPECT_EQ(stored(1_MiB), 1);
  EXPECT_EQ(stored(2_MiB), 0);

  set("drive.write-cache.enabled", "off");
  write(3_MiB, 3);
  EXPECT_EQ(lose_power(), Bytes{});
}

TEST_F(FaultsTest, ReadAfterWriteDoesNotBringBackWhatThePowerTook) {
  engine.enable("read-after-write", true);
  write(1_MiB, 1);
  lose_power();
  clock.advance_by(1min);
  EXPECT_EQ(stored(1_MiB), 0);
}

TEST_F(FaultsTest, ThePowerCanFailAsAChosenWriteArrives) {
  set("fault.power-loss.after", "2");
  write(1_MiB, 1);
  flush();
  EXPECT_FALSE(error);
  write(2_MiB, 2);
  EXPECT_TRUE(error);
  write(3_MiB, 3);
  EXPECT_EQ(engine.faults().power_losses(), 1);
  EXPECT_THAT((std::array{stored(1_MiB), stored(2_MiB), stored(3_MiB)}), ElementsAre(1, 0, 3));
}

TEST(ArrayFaults, AWriteIsLostWhileAnyMemberStillCachesIt) {
  for (const char* layout : {"raid0", "raid1", "raid5"}) {
    ArrayRig rig({{"layout", layout}, {"disks", "4"}, {"drive.write-cache.enabled", "on"}});
    for (const Duration pause : {Duration{}, Duration{1s}}) {
      rig.write(1_MiB, 4_KiB, 7);
      rig.wait();
      rig.clock.advance_by(pause);
      rig.set("fault.power-loss.count", "1");
      const Buffer& data = rig.read(1_MiB, 4_KiB);
      rig.wait();
      EXPECT_EQ(data, filled(4_KiB, pause == 0s ? 0 : 7)) << layout;
    }
  }
}

TEST_F(FaultsTest, ABadSectorFailsEachReadSlowlyUntilItIsWrittenAndRemapped) {
  set("fault.medium-error.count", "1");
  for (int attempt = 0; attempt < 2; ++attempt) {
    EXPECT_GT(read(1_MiB), 1s);
    EXPECT_TRUE(error);
  }
  EXPECT_LT(read(2_MiB), 50ms);
  EXPECT_FALSE(error);

  write(1_MiB, 1);
  EXPECT_LT(read(1_MiB), 50ms);
  EXPECT_FALSE(error);
  EXPECT_EQ(engine.faults().defects().remapped().length(), Sectors{1});
}

TEST_F(FaultsTest, ARemappedSectorKeepsItsDataAndCostsADetour) {
  write(1_MiB, 1);
  flush();
  // The same seek, and the same angle.
  const auto time_to_read = [this] {
    read(500_MiB);
    read(700_MiB);
    read(900_MiB);
    return read(1_MiB);
  };
  const Duration before = time_to_read();
  engine.faults().damage(FaultKind::kRemap, {Lba::at(1_MiB), Sectors{1}});
  EXPECT_NEAR(to_milliseconds(time_to_read() - before),
              to_milliseconds(engine.device().typical_cost().positioning * 2), 0.01);
  EXPECT_FALSE(error);
  EXPECT_EQ(stored(1_MiB), 1);
}

TEST_F(FaultsTest, AStallHoldsTheHeadAndEveryAnswerBehindIt) {
  set("fault.stall.time", "3s");
  set("fault.stall.count", "1");
  Buffer data(kPageSize.count());
  std::vector<Duration> answers;
  for (int index = 0; index < 6; ++index) {
    link.read(Lba::at(100_MiB * index), data, Cause::kDemand,
              [&](std::error_code /*error*/) { answers.push_back(clock.now() - Instant{}); });
  }
  clock.advance_by(10s);
  ASSERT_EQ(answers.size(), 6);
  EXPECT_GT(answers.front(), 3s);
  EXPECT_GT(answers.back(), answers.front() + 10ms);
  EXPECT_LT(answers.back(), 3200ms);
}

TEST(SimulatedFaults, NeedNoStore) {
  Clock clock;
  Engine engine(clock,
                {.tunables = {{"fault.medium-error.count", "1"}, {"fault.power-loss.after", "1"}}});
  for (const Op op : {Op::kRead, Op::kWrite}) {
    Request request{
        .op = op, .extent = sectors(8, 8), .client = engine.identify("a"), .on_done = [] {}};
    engine.execute(request);
    clock.advance_by(10s);
    EXPECT_EQ(engine.faults().defects().unreadable().empty(), op == Op::kWrite);
  }
  EXPECT_EQ(engine.faults().power_losses(), 1);
}

}  // namespace
}  // namespace prostore
