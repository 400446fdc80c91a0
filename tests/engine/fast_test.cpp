#include "core/random.h"
#include "tests/support/array_rig.h"

namespace prostore {
namespace {

struct Fast : testing::Test, ArrayRig {
  explicit Fast(const std::string& layout = "fast", const std::string& disks = "3")
      : ArrayRig({{"layout", layout},
                  {"disks", disks},
                  {"luns", "3"},
                  {"size", "8M"},
                  {"chunk-size", "1M"},
                  {"segment-size", "256K"},
                  {"log-size", "32M"}}) {}

  void read_at_random(int count) {
    for (int index = 0; index < count; ++index) {
      read(200_KiB * (index * 7 % 40), 4_KiB);
    }
  }
};

TEST_F(Fast, AChunkIsAllocatedAtItsFirstWriteAndReadsAsZerosAtOnceBefore) {
  EXPECT_EQ(read(5_MiB, 4_KiB), filled(4_KiB, 0));
  EXPECT_EQ(wait(), 0s);
  EXPECT_EQ(figures()["chunks"], 0);
  write(6_MiB - 4_KiB, 8_KiB);
  wait();
  EXPECT_EQ(figures()["chunks"], 2);
}

TEST_F(Fast, AWriteIsAcknowledgedWhenTheTailHasItOnItsMediaAndTheOthersOnlyInMemory) {
  set("drive.write-cache.enabled", "on");
  write(0_KiB, 4_KiB);
  EXPECT_GT(wait(), 5ms);
  EXPECT_THAT(each("media_writes"), ElementsAre(0, 0, 1));
  EXPECT_EQ(figures()["buffered_bytes"], 8192);
  link.flush(next());
  EXPECT_EQ(wait(), 0s);
  clock.advance_by(1s);
  EXPECT_THAT(each("media_writes"), ElementsAre(1, 1, 1));
}

TEST_F(Fast, RandomWritesReachTheTailAsAFewSequentialOnes) {
  for (int index = 0; index < 40; ++index) {
    write(200_KiB * (index * 7 % 40), 4_KiB);
  }
  EXPECT_LT(wait(), 60ms);
  EXPECT_EQ(each("media_writes")[2], 3);
}

TEST_F(Fast, RandomReadsGoToTheHeadAndAScanToTheMiddle) {
  set("fast.preloaded", "on");
  set("fast.steal", "off");
  read_at_random(20);
  wait();
  EXPECT_THAT(each("media_reads"), ElementsAre(20, 0, 0));
  for (int index = 0; index < 10; ++index) {
    read(3_MiB + 4_KiB + 64_KiB * index, 64_KiB);
  }
  wait();
  EXPECT_THAT(each("media_reads"), ElementsAre(21, 9, 0));
}

TEST_F(Fast, IdleNodesStealRandomReadsAndBusyOnesDoNot) {
  set("fast.preloaded", "on");
  read_at_random(12);
  wait();
  EXPECT_THAT(each("media_reads"), ElementsAre(4, 4, 4));
  write(7_MiB + 8_KiB, 4_KiB);
  for (int index = 0; index < 6; ++index) {
    read(100_KiB + 1_MiB * index, 4_KiB);
  }
  wait();
  EXPECT_EQ(each("media_reads")[2], 4);
}

TEST_F(Fast, AReadWaitsOnlyForWritesThatOverlapIt) {
  set("fast.hop", "1s");
  write(0_KiB, 8_KiB);
  read(8_KiB, 4_KiB);
  clock.advance_by(1s);
  EXPECT_EQ(outstanding, 1);
  read(4_KiB, 8_KiB);
  clock.advance_by(1s);
  EXPECT_EQ(outstanding, 2);
  wait();
  EXPECT_EQ(figures()["held_reads"], 1);
}

TEST_F(Fast, BufferedWritesKeepOutOfTheWayOfReadsUntilTheyExpire) {
  set("fast.preloaded", "on");
  set("fast.steal", "off");
  write(8_MiB - 4_KiB, 4_KiB);
  while (each("media_writes")[0] == 0) {
    read_at_random(4);
    wait();
  }
  EXPECT_GT(engine.uptime(), 30s);
  EXPECT_LT(engine.uptime(), 31s);
}

TEST_F(Fast, AFullBufferHoldsWritesBack) {
  set("fast.buffer", "1M");
  for (int index = 0; index < 16; ++index) {
    write(256_KiB * index, 256_KiB);
  }
  run_until([this] {
    EXPECT_LE(figures().at("buffered_bytes").get<std::int64_t>(), (2_MiB).count());
    return outstanding == 0;
  });
}

TEST_F(Fast, TheCleanerKeepsAFullLogWritableAndDeadCopiesTakeNoMemory) {
  set("fast.lease", "0");
  EngineLink second(engine, "second", 2);
  EngineLink third(engine, "third", 3);
  const Buffer data = filled(8_MiB, 1);
  for (EngineLink* each_link : {&link, &second, &third}) {
    each_link->write(Lba{}, data, Cause::kDemand, next());
  }
  Random random(1);
  for (int index = 0; index < 1500; ++index) {
    write(16_KiB * random.below(512), 16_KiB);
  }
  wait();
  EXPECT_GT(figures()["cleaned_bytes"], 0);
  EXPECT_THAT(each("memory_bytes"), testing::Each((24_MiB).count()));
}

TEST_F(Fast, DeadCopiesTakeNoMemoryInALogThatIsOutOfStepWithItsPages) {
  write(0_KiB, kSectorSize);
  for (int index = 0; index < 50; ++index) {
    write(4_KiB, 4_KiB);
    wait();
  }
  EXPECT_EQ(each("memory_bytes")[2], (12_KiB).count());
}

TEST_F(Fast, WithoutItsTailTheMiddleMakesWritesDurable) {
  write(0_KiB, 4_KiB);
  wait();
  set("rebuild.delay", "1h");
  set("fault.member-failure.member", "3");
  link.flush(next());
  wait();
  EXPECT_EQ(each("media_writes")[1], 1);
  write(1_MiB, 4_KiB);
  wait();
  EXPECT_THAT(each("media_writes"), ElementsAre(0, 2, 1));
}

TEST_F(Fast, TheLogAloneRebuildsBothOtherNodesWithOnlyWhatWasWritten) {
  write(1_MiB, 64_KiB, 4);
  wait();
  set("fault.member-failure.count", "2");
  EXPECT_THAT(error_from([this] { set("fault.member-failure.member", "3"); }),
              HasSubstr("wait for the rebuild of member 1 and 2"));
  EXPECT_EQ(read(1_MiB, 64_KiB), filled(64_KiB, 4));
  finish_rebuilds();
  EXPECT_EQ(figures()["rebuilt_bytes"], (128_KiB).count());
  EXPECT_THAT(each("memory_bytes"), testing::Each((64_KiB).count()));
}

TEST_F(Fast, ALunsLeaseStaysWithItsClientUntilThatHasBeenQuiet) {
  const ClientId first = engine.identify("first");
  const ClientId second = engine.identify("second");
  EXPECT_EQ(engine.hardware().lease(1, first), first);
  EXPECT_EQ(engine.hardware().lease(2, second), second);
  clock.advance_by(2s);
  engine.hardware().renew_lease(1, first);
  clock.advance_by(2s);
  engine.hardware().renew_lease(1, second);
  EXPECT_EQ(engine.hardware().lease(1, second), first);
  clock.advance_by(1s);
  EXPECT_EQ(engine.hardware().lease(1, second), second);
  EXPECT_THAT(error_from([this] { read(0_KiB, 4_KiB); }),
              HasSubstr("client uses LUN 1 while second has its lease"));
}

TEST(FastOnAnImage, ChunksThatTheImageHoldsAreAllocated) {
  RamStore image;
  image.write(Lba::at(65_MiB), filled(4_KiB, 1));
  Clock clock;
  Engine engine(clock, ArrayRig::config_of({{"layout", "fast"}, {"disks", "3"}, {"size", "512M"}}));
  engine.data().use_store(image);
  EXPECT_EQ(describe_array(engine)["chunks"], 1);
}

struct FastOfTwoGroups : Fast {
  FastOfTwoGroups() : Fast("fast", "6") {}
};

TEST_F(FastOfTwoGroups, NewChunksGoToTheGroupWithTheFewest) {
  for (const Bytes offset : {7_MiB, 1_MiB, 3_MiB, 7_MiB + 4_KiB}) {
    write(offset, 4_KiB);
  }
  wait();
  EXPECT_THAT(each("memory_bytes"), ElementsAre(12288, 12288, 12288, 4096, 4096, 4096));
}

struct FastBaseline : Fast {
  FastBaseline() : Fast("fast-baseline") {}
};

TEST_F(FastBaseline, EachLunReadsFromOneNodeAndTheTailWritesInPlace) {
  set("fast.preloaded", "on");
  EngineLink second(engine, "second", 2);
  Buffer data(4096);
  second.read(Lba{}, data, Cause::kDemand, next());
  read_at_random(5);
  for (int index = 0; index < 8; ++index) {
    write(1_MiB * index + 100_KiB, 4_KiB);
  }
  wait();
  EXPECT_THAT(each("media_reads"), ElementsAre(5, 1, 0));
  EXPECT_EQ(each("media_writes")[2], 8);
}

}  // namespace
}  // namespace prostore
