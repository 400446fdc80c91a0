#include "apps/read_after_write/unverified_map.h"
#include "tests/support/app_test.h"

namespace prostore {
namespace {

struct ReadAfterWrite : AppTest {
  ReadAfterWrite() { engine.enable("read-after-write", true); }

  std::int64_t total(const std::string& name) const { return count("read-after-write", name); }
  void connect(Bytes keep, int lun = 1) {
    shim.emplace(clock, engine, "shim", lun, CacheConfig{.keep = keep});
  }
  // Writes of 64 KiB, with no idle time between.
  void write_burst(Bytes size) {
    for (Bytes done; done < size; done += 64_KiB) {
      write(plain, 1_GiB + done * 3, 64_KiB, 9);
    }
  }
  // A lost write of sevens at offset 0, whose copy is at the shim.
  void lose_a_write_and_lend_it() {
    connect(16_MiB);
    set("fault.lost-write.count", "1");
    write(plain, Bytes{}, kPageSize, 7);
    write_burst(4_MiB);
  }

  std::optional<SimulatedShim> shim;
  const Buffer kSevens = filled(kPageSize, 7);
};

TEST_F(ReadAfterWrite, VerifiesOffTheMediaOnlyOnceTheDiskIsIdle) {
  set("idle.pauses", "off");
  write_burst(1_MiB);
  clock.advance_by(49ms);
  EXPECT_EQ(total("pending"), 16);
  EXPECT_EQ(engine.device().counters().media_reads, 0);
  clock.advance_by(1s);
  EXPECT_EQ(total("verified"), 16);
  EXPECT_EQ(total("bytes_pending"), 0);
  EXPECT_EQ(engine.device().counters().media_reads, 16);
  EXPECT_EQ(engine.workload().client(plain.client()).reads.requests(), 0);
}

TEST_F(ReadAfterWrite, ARequestThatEndsIdleTimeFindsOneReadAheadOfIt) {
  set("idle.pauses", "off");
  // So that long idle periods are forecast.
  for (int period = 0; period < 5; ++period) {
    read(plain, 8_GiB);
    clock.advance_by(1s);
  }
  const auto reads_after_interrupting = [this] {
    write_burst(1_MiB);
    clock.advance_by(50ms + 1us);
    const std::int64_t before = total("verified");
    read(plain, 16_GiB);
    clock.advance_by(49ms);
    const std::int64_t ahead = total("verified") - before;
    clock.advance_by(1s);
    return ahead;
  };
  EXPECT_EQ(reads_after_interrupting(), 1);
  set("read-after-write.idle-reads", "16");
  EXPECT_GT(reads_after_interrupting(), 1);
}

TEST_F(ReadAfterWrite, RepairsEachKindOfFault) {
  int repaired = 0;
  for (const std::string_view kind : std::span(kFaultNames).first(3)) {
    set("fault." + std::string(kind) + ".count", "1");
    write(plain, 1_GiB, 8_KiB, ++repaired);
    EXPECT_NE(on_media(1_GiB, 8_KiB), filled(8_KiB, repaired)) << kind;
    clock.advance_by(1s);
    EXPECT_EQ(on_media(1_GiB, 8_KiB), filled(8_KiB, repaired)) << kind;
    EXPECT_EQ(total("repaired"), repaired);
  }
}

TEST_F(ReadAfterWrite, WithTheAppOffALostWriteStaysLost) {
  engine.enable("read-after-write", false);
  set("fault.lost-write.count", "1");
  write(plain, Bytes{}, kPageSize, 7);
  clock.advance_by(1min);
  EXPECT_EQ(read(plain, Bytes{}), filled(kPageSize, 0));
}

TEST_F(ReadAfterWrite, FinishesWhatIsPendingWhenItIsTurnedOff) {
  lose_a_write_and_lend_it();
  engine.enable("read-after-write", false);
  write(plain, 1_GiB, 64_KiB, 8);
  clock.advance_by(1min);
  EXPECT_EQ(on_media(Bytes{}), kSevens);
  EXPECT_EQ(on_media(1_GiB), filled(kPageSize, 8));
  EXPECT_EQ(total("verified"), 64);
}

TEST_F(ReadAfterWrite, ARewriteThatFailsIsRewrittenInTurn) {
  set("fault.lost-write.count", "3");
  write(plain, Bytes{}, kPageSize, 7);
  clock.advance_by(1s);
  EXPECT_EQ(on_media(Bytes{}), kSevens);
  EXPECT_EQ(total("rewrites"), 3);
  EXPECT_EQ(total("repaired"), 1);
}

TEST_F(ReadAfterWrite, SectorsThatNoRewriteMendsFailReadsUntilTheyAreWritten) {
  set("fault.lost-write.rate", "1");
  write(plain, Bytes{}, kPageSize, 7);
  clock.advance_by(10s);
  EXPECT_EQ(total("unrepairable"), 1);
  EXPECT_THAT(read(plain, Bytes{}), IsEmpty());
  set("fault.lost-write.rate", "0");
  write(plain, Bytes{}, kPageSize, 7);
  EXPECT_EQ(read(plain, Bytes{}), kSevens);
}

TEST_F(ReadAfterWrite, CopiesThatLeaveTheDriveGoToTheShimAndComeBack) {
  lose_a_write_and_lend_it();
  EXPECT_EQ(engine.actuator().counters().pushed, 3_MiB + 256_KiB);
  clock.advance_by(1min);
  EXPECT_EQ(engine.actuator().counters().pulled, 3_MiB + 256_KiB);
  EXPECT_EQ(total("verified"), 65);
  EXPECT_EQ(total("dropped"), 0);
  EXPECT_EQ(on_media(Bytes{}), kSevens);
}

TEST_F(ReadAfterWrite, AShimOfAnotherLunGetsNone) {
  connect(16_MiB, 2);
  write_burst(4_MiB);
  EXPECT_EQ(engine.actuator().counters().pushes, 0);
}

TEST_F(ReadAfterWrite, BestEffortCountsWhatNeitherCacheCanHold) {
  connect(4_MiB);
  write_burst(10_MiB);
  EXPECT_EQ(engine.device().counters().media_reads, 0);
  clock.advance_by(1min);
  EXPECT_EQ(Bytes{total("bytes_dropped")}, 4_MiB);
  EXPECT_EQ(total("dropped"), 64);
  EXPECT_EQ(total("verified"), 96);
}

TEST_F(ReadAfterWrite, BestEffortDropsNothingOfABurstThatTheShimHasRoomFor) {
  connect(128_MiB);
  set("drive.write-cache.enabled", "on");
  const Buffer data = filled(1_MiB, 9);
  for (int piece = 0; piece < 64; ++piece) {
    plain.write(Lba::at(1_MiB * piece), data, Cause::kDemand, [](std::error_code /*error*/) {});
  }
  clock.advance_by(1min);
  EXPECT_EQ(total("verified"), 64);
}

TEST_F(ReadAfterWrite, ALunWithoutAShimCostsAnotherNoneOfItsRoom) {
  connect(4_MiB);
  EngineLink other(engine, "other", 2);
  write(other, Bytes{}, 2_MiB, 9);
  for (int page = 0; page < 1000; ++page) {
    write(plain, 8_KiB * page, kPageSize, 9);
  }
  EXPECT_EQ(total("dropped"), 0);
}

TEST(UnverifiedMap, ACopyThatIsMostlySupersededHoldsOnlyWhatIsLeft) {
  UnverifiedMap unverified(to_sectors(1_GiB));
  Buffer data = filled(kSlotSize, 1);
  data.back() = std::byte{2};
  unverified.add({}, Lba{}, data);
  unverified.supersede(sectors(0, 511));
  const UnverifiedMap::Piece piece = unverified.pieces_in(sectors(0, 512)).at(0);
  EXPECT_EQ(*piece.copy->data, Buffer(data.end() - 512, data.end()));
  EXPECT_EQ(piece.offset, Sectors{});
  EXPECT_EQ(unverified.in_drive(), kSectorSize);
}

TEST_F(ReadAfterWrite, ALostWriteIsNoHoleWhileItIsPending) {
  set("fault.lost-write.count", "1");
  write(plain, 8_KiB, kPageSize, 7);
  EXPECT_EQ(engine.data().view({}).first_run(sectors(0, 100)).length, Sectors{16});
  EXPECT_TRUE(engine.data().view({}).first_run(sectors(16, 100)).allocated);
  EXPECT_FALSE(engine.data().view({}).first_run(sectors(24, 100)).allocated);
}

TEST_F(ReadAfterWrite, ASilentShimFailsAReadButCanStillHandItsCopiesBack) {
  lose_a_write_and_lend_it();
  shim->freeze();
  EXPECT_THAT(read(plain, Bytes{}), IsEmpty());
  clock.advance_by(1min);
  EXPECT_FALSE(await([this](Done done) { shim->return_copies(std::move(done)); }));
  clock.advance_by(1min);
  EXPECT_EQ(on_media(Bytes{}), kSevens);
  EXPECT_EQ(total("pending"), 0);
}

TEST_F(ReadAfterWrite, OnlyTheSectorsThatATornWriteMissedBecomeUnreadable) {
  connect(16_MiB);
  set("fault.torn-write.count", "1");
  write(plain, Bytes{}, 1_KiB, 7);
  write_burst(4_MiB);
  engine.actuator().disconnect(shim->id());
  clock.advance_by(1min);
  EXPECT_EQ(read(plain, Bytes{}, kSectorSize), filled(kSectorSize, 7));
  EXPECT_THAT(read(plain, kSectorSize, kSectorSize), IsEmpty());
}

TEST_F(ReadAfterWrite, StrictModeDropsNothingAndHoldsNoMoreThanItsRoom) {
  set("read-after-write.mode", "strict");
  connect(4_MiB);
  write_burst(10_MiB);
  EXPECT_LE(Bytes{total("bytes_pending")}, 6_MiB);
  clock.advance_by(1min);
  EXPECT_EQ(total("verified"), 160);
}

TEST_F(ReadAfterWrite, StrictModeNeverWaitsForAFrozenShim) {
  set("read-after-write.mode", "strict");
  connect(128_MiB);
  shim->freeze();
  write_burst(32_MiB);
  EXPECT_LT(engine.workload().client(plain.client()).writes.latency.max(), 200ms);
  clock.advance_by(1min);
  EXPECT_EQ(total("verified"), 512);
}

TEST_F(ReadAfterWrite, ANewerWriteOrDiscardSupersedesACopyAtTheShim) {
  lose_a_write_and_lend_it();
  write(plain, Bytes{}, 1_KiB, 8);
  EXPECT_FALSE(await([this](Done done) {
    plain.discard({Lba::at(1_GiB), to_sectors(64_KiB)}, std::move(done));
  }));
  clock.advance_by(1min);
  EXPECT_EQ(on_media(Bytes{}, 1_KiB), filled(1_KiB, 8));
  EXPECT_EQ(on_media(1_KiB, 3_KiB), filled(3_KiB, 7));
  EXPECT_EQ(on_media(1_GiB), filled(kPageSize, 0));
  EXPECT_EQ(total("superseded"), 1);
}

TEST_F(ReadAfterWrite, AReadBeforeTheRepairGetsTheCopyFromTheDrive) {
  set("fault.lost-write.count", "1");
  write(plain, Bytes{}, kPageSize, 7);
  EXPECT_EQ(read(plain, Bytes{}), kSevens);
  EXPECT_NE(on_media(Bytes{}), kSevens);
}

TEST_F(ReadAfterWrite, OnlyAReadOfDamagedSectorsWaitsForTheShim) {
  lose_a_write_and_lend_it();
  EXPECT_EQ(read(plain, 1_GiB), filled(kPageSize, 9));
  EXPECT_EQ(engine.actuator().counters().pulls, 0);
  EXPECT_EQ(read(plain, Bytes{}), kSevens);
  EXPECT_EQ(engine.actuator().counters().pulls, 1);
}

TEST_F(ReadAfterWrite, WithoutItsShimItVerifiesByChecksumAndFailsWhatIsDamaged) {
  lose_a_write_and_lend_it();
  engine.actuator().disconnect(shim->id());
  EXPECT_THAT(read(plain, Bytes{}), IsEmpty());
  clock.advance_by(1min);
  EXPECT_EQ(total("verified"), 64);
  EXPECT_EQ(total("unrepairable"), 1);
  EXPECT_THAT(read(plain, Bytes{}), IsEmpty());
}

TEST_F(ReadAfterWrite, AShimThatLeavesInGoodOrderHandsItsCopiesBack) {
  lose_a_write_and_lend_it();
  EXPECT_FALSE(await([this](Done done) { shim->return_copies(std::move(done)); }));
  engine.actuator().disconnect(shim->id());
  write(plain, 8_GiB, kPageSize, 1);
  clock.advance_by(1min);
  EXPECT_EQ(on_media(Bytes{}), kSevens);
  EXPECT_EQ(total("slots_lost"), 0);
}

TEST_F(ReadAfterWrite, AForgedCopyNeverReachesTheMedia) {
  lose_a_write_and_lend_it();
  engine.actuator().return_copy(shim->id(), 1, filled(kSlotSize, 66));
  clock.advance_by(1min);
  EXPECT_EQ(total("slots_lost"), 1);
  EXPECT_EQ(total("rewrites"), 1);
  EXPECT_EQ(total("verified"), 65);
}

TEST(SimulatedReadAfterWrite, FindsFaultsInDataThatTheEngineInvents) {
  Clock clock;
  Engine engine(clock, {.tunables = {{"enable", "read-after-write", ""}}});
  for (const std::string_view kind : std::span(kFaultNames).first(3)) {
    engine.set({"fault." + std::string(kind) + ".count", "1", ""});
    Request write{
        .op = Op::kWrite, .extent = sectors(80, 1), .client = engine.identify("a"), .on_done = [] {
        }};
    engine.execute(write);
    clock.advance_by(1s);
  }
  EXPECT_THAT(engine.apps().all()[2].app->counters(),
              testing::Contains(testing::Pair("repaired", 3)));
}

}  // namespace
}  // namespace prostore
