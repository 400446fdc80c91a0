#include "lab/sim/clients/synthetic_client.h"
#include "lab/sim/testbed/simulated_shim.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

struct SimulatedClient : SimulatedShim {
  using SimulatedShim::SimulatedShim;

  // Pages that are far enough apart to need a write each.
  void dirty_scattered_pages(int count) {
    for (; count > 0; --count) {
      cache().write(1_MiB * (37 * next_page++ % 1009), page, [](std::error_code /*error*/) {});
    }
  }

  Buffer page = filled(kPageSize, 1);
  int next_page = 0;
};

struct FlushTest : testing::Test {
  explicit FlushTest(const std::string& disk = "cheetah-10k7")
      : engine(clock, {.disk = disk, .luns = 3}) {
    engine.enable("flush", true);
    engine.set({"flush.predict", "off", ""});
    engine.set({"flush.pull-size", "2M", ""});
    engine.set({"flush.pull-writes", "8", ""});
    engine.actuator().add_listener([this](const SignalEvent& event) {
      if (event.type == SignalEvent::Type::kSent) {
        pulled_luns.push_back(event.shim.lun);
        largest_pull = std::max(largest_pull, event.signal.max_writes);
      }
    });
  }

  void run_until(const std::function<bool()>& done) {
    while (!done() && clock.step()) {
    }
    ASSERT_TRUE(done());
  }
  // One read that goes to the media.
  void read() {
    bool done = false;
    third.cache().read(1_MiB * ++reads, page, [&done](std::error_code /*error*/) { done = true; });
    run_until([&done] { return done; });
  }

  Clock clock;
  Engine engine;
  SimulatedClient first{clock, engine, "first", 1};
  SimulatedClient second{clock, engine, "second", 2};
  SimulatedClient third{clock, engine, "third", 3};
  std::vector<int> pulled_luns;
  int largest_pull = 0;
  Buffer page = filled(kPageSize, 0);
  int reads = 0;
};

TEST_F(FlushTest, LeavesDirtyDataAloneWhileDisabledAndPullsItOnceEnabled) {
  engine.enable("flush", false);
  first.dirty_scattered_pages(20);
  clock.advance_by(20s);
  EXPECT_EQ(first.cache().unwritten(), kPageSize * 20);
  engine.enable("flush", true);
  clock.advance_by(1s);
  EXPECT_EQ(first.cache().unwritten(), Bytes{});
}

TEST_F(FlushTest, WaitsOutTheIdleTimeAfterTheLastRequest) {
  read();
  first.dirty_scattered_pages(1);
  const Instant quiet = clock.now();
  run_until([&] { return !pulled_luns.empty(); });
  EXPECT_EQ(clock.now() - quiet, 50ms);
}

TEST_F(FlushTest, SendsNothingWhileRequestsKeepComing) {
  first.dirty_scattered_pages(1);
  for (int round = 0; round < 100; ++round) {
    read();
    clock.advance_by(49ms);
  }
  EXPECT_THAT(pulled_luns, IsEmpty());
  engine.set({"idle.wait", "10ms", ""});
  clock.advance_by(0s);
  EXPECT_THAT(pulled_luns, ElementsAre(1));
}

TEST_F(FlushTest, ASlowRequestKeepsTheDiskBusyUnlessTheDepthAllowsIt) {
  for (const int depth : {0, 1}) {
    engine.set({"idle.queue-depth", to_text(depth), ""});
    Request slow{.op = Op::kRead, .extent = sectors(0, 200'000), .on_done = [] {}};
    engine.execute(slow);
    first.dirty_scattered_pages(1);
    clock.advance_by(1s);
    EXPECT_EQ(pulled_luns.empty(), depth == 0);
    clock.advance_by(10s);
    pulled_luns.clear();
  }
}

TEST_F(FlushTest, PullsFollowEachOtherWithoutANewWait) {
  first.dirty_scattered_pages(80);
  run_until([&] { return first.cache().unwritten() == Bytes{}; });
  EXPECT_EQ(pulled_luns.size(), 10U);
  EXPECT_EQ(engine.apps().detector().idle_periods(), 1);
  EXPECT_LT(clock.now() - Instant{50ms} - engine.disk_state().busy_time(), 1100us);
}

TEST_F(FlushTest, DemandStopsThePulls) {
  first.dirty_scattered_pages(80);
  run_until([&] { return pulled_luns.size() == 2; });
  read();
  clock.advance_by(49ms);
  EXPECT_EQ(pulled_luns.size(), 2U);
}

TEST_F(FlushTest, ClientsTakeTurnsAndCleanOnesAreSkipped) {
  first.dirty_scattered_pages(32);
  third.dirty_scattered_pages(16);
  clock.advance_by(10s);
  EXPECT_THAT(pulled_luns, ElementsAre(1, 3, 1, 3, 1, 1));
}

TEST_F(FlushTest, AClientThatBecomesDirtyOnAnIdleDiskIsPulledAtOnce) {
  clock.advance_by(10s);
  second.dirty_scattered_pages(1);
  clock.advance_by(1ms);
  EXPECT_THAT(pulled_luns, ElementsAre(2));
}

TEST_F(FlushTest, ASilentClientIsAskedOnceAndHoldsUpNoOther) {
  first.freeze();
  first.dirty_scattered_pages(8);
  second.dirty_scattered_pages(16);
  clock.advance_by(50ms + 20ms);
  EXPECT_THAT(pulled_luns, ElementsAre(1, 2));
  clock.advance_by(20s);
  EXPECT_THAT(pulled_luns, ElementsAre(1, 2, 2));
}

TEST_F(FlushTest, PullsAreAsLargeAsItsSettingsSay) {
  engine.set({"flush.pull-size", "8K", ""});
  engine.set({"flush.pull-writes", "0", ""});
  first.dirty_scattered_pages(6);
  clock.advance_by(1s);
  EXPECT_EQ(pulled_luns.size(), 3U);
}

TEST_F(FlushTest, CutsTheWorstReadBesideAWriter) {
  Duration worst{};
  SyntheticClient reader(clock, DataPath::through(first.cache()),
                         batches_of_pages(Op::kRead, 50, 1s), 1,
                         {[&](const Access& read) { worst = std::max(worst, read.latency()); }});
  SyntheticClient writer(clock, DataPath::through(second.cache()),
                         batches_of_pages(Op::kWrite, 200, 3s), 2);
  clock.advance_by(2min);
  const Duration with_flush = std::exchange(worst, {});
  engine.enable("flush", false);
  clock.advance_by(2min);
  EXPECT_GT(worst, with_flush * 7);
}

struct PredictingFlush : FlushTest {
  PredictingFlush() {
    engine.set({"flush.predict", "on", ""});
    engine.set({"flush.pull-writes", "64", ""});
  }

  // Reads with this much idle time between them, beside a client that keeps dirtying new pages.
  // Says how many found the disk at work.
  int reads_disturbed(int count, Duration idle) {
    int disturbed = 0;
    for (; count > 0; --count) {
      for (int each = 0; each < pages; ++each) {
        first.cache().write(1_MiB * (37 * written++ % 40'009), page,
                            [](std::error_code /*error*/) {});
      }
      clock.advance_by(idle);
      disturbed += engine.workload().outstanding() > 0 ? 1 : 0;
      read();
    }
    return disturbed;
  }
  Bytes pulled() { return engine.actuator().counters().pulled; }

  int written = 0;
  int pages = 50;
};

TEST_F(PredictingFlush, EndsItsPullsBeforeAPeriodicReaderReturnsWhereFixedPullsDoNot) {
  reads_disturbed(10, 300ms);
  const Bytes before = pulled();
  EXPECT_LE(reads_disturbed(15, 300ms), 2);
  EXPECT_GT(pulled() - before, kPageSize * 40 * 15);
  engine.set({"flush.predict", "off", ""});
  pages = 400;
  EXPECT_GE(reads_disturbed(20, 300ms), 18);
}

TEST_F(PredictingFlush, PullsGrowWithTheIdlePeriods) {
  reads_disturbed(15, 100ms);
  EXPECT_THAT(largest_pull, AllOf(testing::Gt(0), testing::Le(40)));
  pages = 200;
  reads_disturbed(70, 2s);
  EXPECT_EQ(largest_pull, 64);
}

TEST_F(PredictingFlush, OneLongPeriodDoesNotMakeALateReaderWaitForALargePull) {
  clock.advance_by(20s);
  read();
  reads_disturbed(10, 200ms);
  clock.advance_by(201ms);
  largest_pull = 0;
  clock.advance_by(100ms);
  EXPECT_THAT(largest_pull, AllOf(testing::Gt(0), testing::Le(8)));
}

TEST_F(PredictingFlush, GoesOnWhenThePredictedEndDoesNotCome) {
  reads_disturbed(5, 52ms);
  clock.advance_by(20s);
  EXPECT_EQ(first.cache().unwritten(), Bytes{});
}

TEST_F(PredictingFlush, LeavesYoungDataAlone) {
  clock.advance_by(10s);
  first.dirty_scattered_pages(1);
  clock.advance_by(900ms);
  EXPECT_EQ(pulled(), Bytes{});
  clock.advance_by(300ms);
  EXPECT_EQ(pulled(), kPageSize);
}

TEST_F(PredictingFlush, PullsARewrittenPageRarely) {
  for (int round = 0; round < 600; ++round) {
    first.cache().write(Bytes{}, page, [](std::error_code /*error*/) {});
    clock.advance_by(100ms);
  }
  EXPECT_LE(pulled(), kPageSize * 14);
  EXPECT_LT(first.cache().longest_dirty(), 30s);
}

TEST_F(PredictingFlush, KeepsUpWithTheExpiryOnADiskThatIsNeverIdle) {
  Duration worst{};
  SyntheticClient reader(clock, DataPath::through(first.cache()), {}, 1,
                         {[&](const Access& read) { worst = std::max(worst, read.latency()); }});
  SyntheticClient writer(clock, DataPath::through(second.cache()), {.read_fraction = 0, .rate = 5},
                         2);
  clock.advance_by(2min);
  EXPECT_EQ(engine.apps().detector().idle_periods(), 0);
  EXPECT_LT(second.cache().longest_dirty(), 30s);
  EXPECT_LT(worst, 50ms);
}

TEST_F(PredictingFlush, GivesUpOnAWriterThatItCannotKeepUpWith) {
  SyntheticClient reader(clock, DataPath::through(first.cache()), {}, 1);
  SyntheticClient writer(clock, DataPath::through(second.cache()), {.read_fraction = 0, .rate = 60},
                         2);
  clock.advance_by(1min);
  const Bytes early = pulled();
  EXPECT_GT(early, Bytes{});
  clock.advance_by(2min);
  EXPECT_EQ(pulled(), early);
}

struct FlushWithWriteCache : FlushTest {
  FlushWithWriteCache() : FlushTest("nearline-8t") {}
};

TEST_F(FlushWithWriteCache, NeverPilesPulledWritesUpInTheDrive) {
  first.dirty_scattered_pages(200);
  run_until([&] {
    EXPECT_LE(engine.disk_state().state().cached_writes, 8);
    return first.cache().unwritten() == Bytes{};
  });
}

TEST_F(FlushWithWriteCache, DrainsALargeFileWithinThreeSeconds) {
  const Buffer data = filled(1_MiB, 1);
  for (int piece = 0; piece < 120; ++piece) {
    first.cache().write(1_MiB * piece, data, [](std::error_code /*error*/) {});
  }
  clock.advance_by(3s);
  EXPECT_EQ(engine.actuator().counters().pulled, 120_MiB);
}

}  // namespace
}  // namespace prostore
