#include "tests/support/app_test.h"

namespace prostore {
namespace {

// The drive's buffer holds nothing for long, so that only a loan can spare the media.
struct CoopCacheTest : AppTest {
  CoopCacheTest() {
    write(plain, 1_MiB, 8_KiB, 7);
    engine.enable("coop-cache", true);
    set("drive.buffer.read-ahead", "0");
    set("drive.buffer.keeps-read-data", "off");
    read(lender.cache(), 1_MiB, 8_KiB);
  }
  std::int64_t media_reads() const { return engine.device().counters().media_reads; }
  // A shim whose answers the test gives.
  void add_forger() {
    forger = engine.actuator().connect({forgers_link.client(), 1, engine.volume(1),
                                        [this](const Signal& signal) { asked = signal; }});
    engine.actuator().on_report(forger, {.traits = {.lends = true}});
  }

  SimulatedShim lender{clock, engine, "lender", 1, {.capacity = 64_KiB}};
  EngineLink forgers_link{engine, "forger", 1};
  ShimId forger{};
  Signal asked;
};

TEST_F(CoopCacheTest, AnotherClientsCopyAnswersAReadInARoundTrip) {
  const Instant start = clock.now();
  EXPECT_EQ(read(plain, 1_MiB + 4_KiB), filled(4_KiB, 7));
  EXPECT_EQ(clock.now() - start, 200us);
  EXPECT_EQ(media_reads(), 1);
  EXPECT_EQ(count("coop-cache", "bytes_borrowed"), 4096);
}

TEST_F(CoopCacheTest, ACopyThatAnotherHasOverwrittenIsNotAskedFor) {
  write(plain, 1_MiB, 4_KiB, 8);
  EXPECT_EQ(read(plain, 1_MiB), filled(4_KiB, 8));
  EXPECT_EQ(engine.actuator().counters().pulls, 0);
}

TEST_F(CoopCacheTest, AStaleCopyThatTheRecordMissedIsRefused) {
  write(plain, 1_MiB + 4_KiB, 4_KiB, 8);
  read(lender.cache(), 1_MiB - 4_KiB, 16_KiB);
  EXPECT_EQ(read(plain, 1_MiB + 4_KiB), filled(4_KiB, 8));
  EXPECT_EQ(count("coop-cache", "wrong"), 1);
  EXPECT_EQ(count("coop-cache", "borrowed"), 0);
}

TEST_F(CoopCacheTest, AForgedCopyIsRefusedAndTheDiskIsRead) {
  add_forger();
  read(forgers_link, 2_MiB);
  Buffer data = filled(4_KiB, 1);
  EXPECT_FALSE(await([&](Done done) {
    plain.read(Lba::at(2_MiB), data, Cause::kDemand, std::move(done));
    EXPECT_FALSE(engine.actuator().lend_copy(forger, asked.slot + 1, filled(4_KiB, 0)));
    EXPECT_FALSE(engine.actuator().lend_copy(lender.id(), asked.slot, filled(4_KiB, 0)));
    EXPECT_TRUE(engine.actuator().lend_copy(forger, asked.slot, filled(4_KiB, 66)));
  }));
  EXPECT_EQ(data, filled(4_KiB, 0));
  EXPECT_EQ(count("coop-cache", "wrong"), 1);
  EXPECT_EQ(media_reads(), 3);
}

TEST_F(CoopCacheTest, DirtyAndEvictedPagesAreNotLent) {
  const Buffer page = filled(4_KiB, 9);
  lender.cache().write(1_MiB, page, [](std::error_code /*error*/) {});
  EXPECT_EQ(read(plain, 1_MiB), filled(4_KiB, 7));
  read(lender.cache(), 5_MiB, 128_KiB);
  EXPECT_EQ(read(plain, 1_MiB + 4_KiB), filled(4_KiB, 7));
  EXPECT_EQ(count("coop-cache", "gone"), 2);
}

TEST_F(CoopCacheTest, AFrozenLenderDelaysOneReadByTheWaitAndIsThenLeftAlone) {
  lender.freeze();
  const Instant start = clock.now();
  EXPECT_EQ(read(plain, 1_MiB), filled(4_KiB, 7));
  EXPECT_LT(clock.now() - start, 2ms + 7ms);
  read(plain, 1_MiB + 4_KiB);
  clock.advance_by(1min);
  read(plain, 1_MiB + 4_KiB);
  EXPECT_EQ(count("coop-cache", "late"), 1);
  EXPECT_EQ(engine.actuator().counters().pulls, 1);
}

TEST_F(CoopCacheTest, ALenderThatWasVerySlowOnceIsTriedAgain) {
  set("coop-cache.wait", "1s");
  lender.freeze();
  read(plain, 1_MiB);
  lender.thaw();
  clock.advance_by(3s);
  engine.actuator().on_report(lender.id(), {.traits = {.lends = true}});
  for (int index = 0; index < 400; ++index) {
    read(plain, 1_MiB);
  }
  EXPECT_GT(count("coop-cache", "borrowed"), 100);
}

TEST_F(CoopCacheTest, WhatTheDrivesBufferHoldsIsNotBorrowed) {
  set("drive.buffer.keeps-read-data", "on");
  read(lender.cache(), 3_MiB);
  clock.advance_by(1ms);
  read(plain, 3_MiB);
  EXPECT_EQ(engine.actuator().counters().pulls, 0);
  EXPECT_EQ(engine.device().counters().buffer_hits, 1);
}

TEST_F(CoopCacheTest, AClientOfAnotherLunIsNeverAsked) {
  EngineLink elsewhere(engine, "elsewhere", 2);
  EXPECT_EQ(read(elsewhere, 1_MiB), filled(4_KiB, 0));
  EXPECT_EQ(engine.actuator().counters().pulls, 0);
}

TEST_F(CoopCacheTest, AReadThatIsWaitingWhenTheAppIsDisabledStillEnds) {
  Buffer data(4096);
  EXPECT_FALSE(await([&](Done done) {
    plain.read(Lba::at(1_MiB), data, Cause::kDemand, std::move(done));
    engine.enable("coop-cache", false);
  }));
  EXPECT_EQ(data, filled(4_KiB, 7));
}

}  // namespace
}  // namespace prostore
