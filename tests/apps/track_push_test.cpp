#include "apps/track_push/walks.h"
#include "lab/sim/clients/synthetic_client.h"
#include "tests/support/app_test.h"

namespace prostore {
namespace {

struct TrackPush : AppTest {
  TrackPush() {
    engine.enable("track-push", true);
    engine.actuator().add_listener([this](const SignalEvent& event) {
      if (event.type == SignalEvent::Type::kSent && event.signal.kind == SignalKind::kPush) {
        pushed.push_back({*event.signal.start, event.signal.length});
      }
    });
  }

  Extent track(int number) { return engine.disk_state().track_at(Lba::at(16_MiB * number)); }
  Bytes page_in(int number, int page) {
    return pages_inside(track(number)).start.offset() + kPageSize * page;
  }
  void read_page(int number, int page) { read(shim.cache(), page_in(number, page)); }
  // Each miss takes a segment of the buffer, which has 14.
  void read_elsewhere(int misses) {
    for (; misses > 0; --misses) {
      read(plain, 1_GiB + 16_MiB * ++elsewhere);
    }
  }
  void miss_twice(int number) {
    read_page(number, 40);
    read_page(number, 2);
    clock.advance_by(100ms);
  }
  // The drive reads ahead from the first.
  void miss_then_hit(int number) {
    read_page(number, 2);
    clock.advance_by(100ms);
    read_page(number, 20);
  }
  double hit_ratio_of(const Workload& workload, Duration time) {
    SyntheticClient scan(clock, DataPath::through(plain),
                         {.pattern = Pattern::kSequential,
                          .request_size = 128_KiB,
                          .region_offset = 20_GiB,
                          .depth = 2},
                         1);
    SyntheticClient client(clock, DataPath::through(shim.cache()), workload, 2);
    scan.stop_at(clock.now() + time);
    client.stop_at(clock.now() + time);
    clock.advance_by(time + 5s);
    const CacheCounters& counters = shim.cache().counters();
    return double(counters.read_hits) / double(counters.read_hits + counters.read_misses);
  }

  SimulatedShim shim{clock, engine, "shim", 1, {.capacity = 32_MiB}};
  std::vector<Extent> pushed;
  int elsewhere = 0;
};

TEST_F(TrackPush, PushesATrackWithHitsFromTheBufferWhenItEntersTheWindow) {
  set("track-push.min-hit-ratio", "0");
  miss_then_hit(1);
  read_elsewhere(9);
  EXPECT_THAT(pushed, IsEmpty());
  read_elsewhere(1);
  ASSERT_EQ(pushed.size(), 1U);
  EXPECT_TRUE(track(1).contains(pushed[0]));

  const std::int64_t media_reads = engine.device().counters().media_reads;
  clock.advance_by(1s);
  read_page(1, 30);
  EXPECT_EQ(shim.cache().counters().read_hits, 1);
  EXPECT_EQ(engine.device().counters().media_reads, media_reads);
}

TEST_F(TrackPush, APushedReadDoesNotPromoteTheTrack) {
  set("track-push.min-hit-ratio", "0");
  miss_then_hit(1);
  read_elsewhere(14);
  clock.advance_by(1s);
  read_elsewhere(1);
  ASSERT_EQ(pushed.size(), 1U);
  for (const Extent segment : engine.disk_state().buffer_segments()) {
    EXPECT_TRUE(segment.intersection(track(1)).empty());
  }
}

TEST_F(TrackPush, LetsATrackWithTooFewHitsGo) {
  set("track-push.min-hit-ratio", "0");
  set("track-push.min-hits", "2");
  miss_then_hit(1);
  read_elsewhere(20);
  EXPECT_THAT(pushed, IsEmpty());
}

TEST_F(TrackPush, PushesNothingFromABufferThatRarelyHits) {
  set("track-push.min-hit-ratio", "0.2");
  miss_then_hit(1);
  read_elsewhere(20);
  EXPECT_THAT(pushed, IsEmpty());
}

TEST_F(TrackPush, SkipsTracksThatWereReadSequentiallyEvenWhenStreamsInterleave) {
  for (int page = 0; page < 300; ++page) {
    read_page(1, page);
    read_page(2, page);
  }
  read_elsewhere(20);
  EXPECT_THAT(pushed, IsEmpty());
}

TEST_F(TrackPush, PushesATrackThatWasEvictedBeforeItsSecondRead) {
  read_page(1, 2);
  read_elsewhere(20);
  read_page(1, 20);
  EXPECT_THAT(pushed, ElementsAre(track(1)));
}

TEST_F(TrackPush, BesideAScanMostReadsOfASmallWorkingSetHit) {
  EXPECT_GT(hit_ratio_of({.region_size = 20_MiB, .requests = 1000}, 60s), 0.8);
}

TEST_F(TrackPush, TheThesisRuleAloneMissesThatWorkingSet) {
  set("track-push.hot-misses", "0");
  EXPECT_LT(hit_ratio_of({.region_size = 20_MiB, .requests = 1000}, 60s), 0.3);
}

TEST_F(TrackPush, StopsForAClientThatNeverUsesAPushAndResumesForOneThatDoes) {
  for (int number = 1; number <= 200; ++number) {
    miss_twice(number);
  }
  EXPECT_LT(pushed.size(), 40U);
  EXPECT_EQ(count("track-push", "withheld"), 200 - std::ssize(pushed));
  EXPECT_GT(hit_ratio_of({.region_offset = 8_GiB, .region_size = 20_MiB, .think = 10ms}, 120s),
            0.8);
}

TEST_F(TrackPush, GoesOnForAClientThatUsesThem) {
  for (int number = 1; number <= 200; ++number) {
    miss_twice(number);
    for (const int page : {10, 20, 30, 50}) {
      read_page(number, page);
    }
  }
  EXPECT_EQ(pushed.size(), 200U);
}

TEST_F(TrackPush, SendsAWalkerEachTrackAtItsFirstMissEvenWithoutCredit) {
  int wasted = 0;
  for (const int step : {-1, 1}) {
    for (const int last = wasted + 100; wasted < last;) {
      miss_twice(++wasted);
    }
    Extent next = track(300 + step * 50);
    for (int tracks = 0; tracks < 10; ++tracks) {
      const std::size_t before = pushed.size();
      for (const int page : {40, 32, 24, 16, 8}) {
        read_elsewhere(20);
        read(shim.cache(), pages_inside(next).start.offset() + kPageSize * page);
        if (tracks > 1) {
          EXPECT_EQ(pushed.size(), before + 1);
          EXPECT_EQ(pushed.back(), next);
        }
      }
      next = engine.disk_state().track_at(step > 0 ? next.end() : next.start - Sectors{1});
    }
  }
}

TEST(Walks, StartAfterEnoughMissesAndEndAtAJump) {
  Walks walks;
  for (int miss = 0; miss < 3; ++miss) {
    EXPECT_FALSE(walks.enters(sectors(500, 100), 4));
  }
  for (int miss = 0; miss < 4; ++miss) {
    EXPECT_FALSE(walks.enters(sectors(400, 100), 4));
  }
  EXPECT_TRUE(walks.enters(sectors(300, 100), 4));
  EXPECT_FALSE(walks.enters(sectors(300, 100), 4));
  EXPECT_FALSE(walks.enters(sectors(9000, 100), 4));
  EXPECT_TRUE(walks.enters(sectors(200, 100), 4));
  EXPECT_FALSE(walks.enters(sectors(0, 100), 4));
}

TEST_F(TrackPush, PushesLittleOfAWorkingSetThatTheClientCannotHold) {
  hit_ratio_of({.region_size = 1_GiB}, 600s);
  // A track takes about 8 ms, so this is half a percent of the time.
  EXPECT_LT(std::ssize(pushed), 375);
}

TEST_F(TrackPush, APushedBlockThatAnotherClientWritesIsReadAgain) {
  miss_twice(1);
  write(plain, page_in(1, 10) + kSectorSize, kSectorSize, 7);
  EXPECT_EQ(read(shim.cache(), page_in(1, 10)), on_media(page_in(1, 10)));
  EXPECT_EQ(shim.cache().counters().read_hits, 0);
  read_page(1, 11);
  EXPECT_EQ(shim.cache().counters().read_hits, 1);
}

TEST_F(TrackPush, AFrozenShimDelaysNoWriterAndStillReadsWhatThatWrote) {
  miss_twice(1);
  shim.freeze();
  const Instant start = clock.now();
  write(plain, page_in(1, 10), kPageSize, 7);
  EXPECT_LT(clock.now() - start, 10ms);
  EXPECT_EQ(read(shim.cache(), page_in(1, 10)), filled(kPageSize, 7));
}

TEST_F(TrackPush, PushesNothingToAShimThatWouldLetItGoStale) {
  engine.actuator().on_report(shim.id(), {});
  miss_twice(1);
  EXPECT_THAT(pushed, IsEmpty());
}

}  // namespace
}  // namespace prostore
