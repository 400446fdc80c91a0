#include "core/random.h"
#include "lab/sim/clients/synthetic_client.h"
#include "tests/support/app_test.h"

namespace prostore {
namespace {

// When each of a saturating client's requests ended, beside a writer of `pages` random pages.
struct Beside {
  explicit Beside(const EngineConfig& config, const Workload& load = {}, int pages = 200)
      : engine(clock, config),
        foreground(clock, DataPath::through(link), load, 1,
                   {[this](const Access& /*access*/) { ends.push_back(clock.now()); }}) {
    Random random(1);
    for (int index = 0; index < pages; ++index) {
      writer.cache().write(kPageSize * random.below(engine.lun_size() / kPageSize), page,
                           [](std::error_code /*error*/) {});
    }
  }
  DeviceCounters after(Duration time) {
    clock.advance_by(time);
    return engine.device().counters();
  }
  // From the arrival of each pulled write to its answer.
  Histogram waits_of_pulls_over(Duration time) {
    Histogram waits;
    engine.watchers().tap = [&](const Request& request, Watchers::Moment moment) {
      if (moment == Watchers::Moment::kAnswer && request.cause == Cause::kSignal) {
        waits.add(clock.now() - request.arrival);
      }
    };
    clock.advance_by(time);
    engine.watchers().tap = nullptr;
    return waits;
  }

  Clock clock;
  Engine engine;
  EngineLink link{engine, "foreground", 1};
  SimulatedShim writer{clock, engine, "writer", 1, {.expiry = 1h}};
  Buffer page = filled(kPageSize, 1);
  std::vector<Instant> ends;
  SyntheticClient foreground;
};

EngineConfig with(const std::string& apps, const std::vector<Assignment>& more = {}) {
  EngineConfig config{.disk = "cheetah-10k7", .tunables = more};
  config.tunables.push_back({"enable", apps});
  return config;
}

TEST(FreeBlock, WritesAndVerifiesWithoutMovingAnyForegroundRequestByANanosecond) {
  for (const std::string zero_latency : {"off", "on"}) {
    const std::vector<Assignment> drive = {{"drive.zero-latency.reads", zero_latency},
                                           {"drive.zero-latency.writes", zero_latency}};
    Beside alone(with("", drive), {.read_fraction = 0.7}, 0);
    Beside shared(with("free-block", drive), {.read_fraction = 0.7});
    alone.after(20s);
    EXPECT_GT(shared.after(20s).free_writes, 180);
    EXPECT_EQ(shared.ends, alone.ends);
  }
  Beside alone(with(""), {}, 0);
  Beside verified(with("free-block,read-after-write"));
  alone.after(20s);
  EXPECT_GT(verified.after(20s).free_reads, 170);
  EXPECT_EQ(verified.ends, alone.ends);
}

TEST(FreeBlock, ReadAfterWriteGetsNoGapsWithoutIt) {
  Beside run(with("read-after-write"), {.read_fraction = 0.5});
  EXPECT_EQ(run.after(5s).free_reads, 0);
}

TEST(FreeBlock, AimedPullsArriveInTimeForTheirDetours) {
  Beside run(with("free-block"));
  const Histogram waits = run.waits_of_pulls_over(10s);
  EXPECT_GT(waits.count(), 150);
  EXPECT_LT(waits.max(), 15ms);
}

TEST(FreeBlock, AClientThatHasFrozenCostsTheForegroundNothing) {
  Beside alone(with(""), {}, 0);
  Beside shared(with("free-block"));
  shared.after(100ms);
  shared.writer.freeze();
  alone.after(10100ms);
  EXPECT_LT(shared.after(10s).free_writes, 20);
  EXPECT_EQ(shared.ends, alone.ends);
}

TEST(FreeBlock, AClientThatWasSlowOnceIsAimedAtAgain) {
  Beside run(with("free-block"), {}, 2000);
  run.after(100ms);
  run.writer.freeze();
  run.after(3s);
  run.writer.thaw();
  run.writer.cache().write(Bytes{}, run.page, [](std::error_code /*error*/) {});
  run.after(10s);
  const Histogram waits = run.waits_of_pulls_over(2s);
  EXPECT_GT(waits.count(), 50);
  EXPECT_LT(waits.max(), 15ms);
}

TEST(FreeBlock, TakesNobodysTurnUnderArgon) {
  EngineConfig config = with("free-block");
  config.scheduler = "argon";
  Beside run(config);
  EXPECT_GT(run.after(20s).free_writes, 180);
  EXPECT_EQ(run.engine.scheduler().streams().all().size(), 1U);
}

TEST(FreeBlock, OnAnArrayBlindPullsRideInTheMembersGaps) {
  for (const ArrayKind kind : {ArrayKind::kRaid0, ArrayKind::kRaid1, ArrayKind::kRaid5}) {
    EngineConfig config = with("free-block");
    config.array = {kind, 3};
    Beside run(config, {.depth = 6});
    EXPECT_GT(run.after(2min).free_writes, 100);
  }
}

TEST(FreeBlock, BlindPullsThatFindNoGapsCostAScanLittle) {
  const auto requests_beside = [](int pages) {
    EngineConfig config = with("free-block");
    config.array.disks = 2;
    Beside run(config, {.pattern = Pattern::kSequential, .request_size = 128_KiB}, pages);
    run.after(2min);
    return double(run.ends.size());
  };
  EXPECT_GT(requests_beside(5000) / requests_beside(0), 0.98);
}

TEST(FreeBlock, AWriteThatFindsNoGapQueuesWhenItsPatienceEnds) {
  EngineConfig config = with("free-block", {{"free-block.patience", "300ms"}});
  config.array.disks = 2;
  Beside run(config, {.pattern = Pattern::kSequential, .request_size = 128_KiB}, 4);
  run.after(290ms);
  EXPECT_GT(run.writer.cache().unwritten(), Bytes{});
  EXPECT_LT(run.after(1s).free_writes, 4);
  EXPECT_EQ(run.writer.cache().unwritten(), Bytes{});
}

}  // namespace
}  // namespace prostore
