#include "lab/sim/clients/synthetic_client.h"

#include <list>

#include "tests/support/helpers.h"

namespace prostore {
namespace {

struct SyntheticClientTest : testing::Test {
  // Against a device of 1 MiB that serves any number of requests at once.
  std::vector<Access> run(const Workload& workload, Duration service = 10ms) const {
    Clock clock;
    std::list<Timer> timers;
    const DataPath path{1_MiB, [&](const Access&, std::span<std::byte>, const Done& done) {
                          timers.emplace_back(clock, [done] { done({}); }).start_after(service);
                        }};
    std::vector<Access> accesses;
    SyntheticClient client(clock, path, workload, 1,
                           {[&](const Access& access) { accesses.push_back(access); }});
    client.stop_at(Instant{duration});
    while (!client.finished() && clock.step()) {
    }
    return accesses;
  }
  std::vector<std::int64_t> offsets_in_kib(const Workload& workload) const {
    std::vector<std::int64_t> offsets;
    for (const Access& access : run(workload)) {
      offsets.push_back(access.offset / 1_KiB);
    }
    return offsets;
  }
  std::vector<std::int64_t> arrivals_in_ms(const Workload& workload) const {
    std::vector<std::int64_t> arrivals;
    for (const Access& access : run(workload)) {
      arrivals.push_back(access.arrival.time_since_epoch() / 1ms);
    }
    return arrivals;
  }

  Duration duration = 1h;
};

TEST_F(SyntheticClientTest, OrderedPatternsGoRoundTheirRegion) {
  Workload workload{
      .region_offset = 100_KiB, .region_size = 14_KiB, .stride = 10_KiB, .requests = 4};
  workload.pattern = Pattern::kSequential;
  EXPECT_THAT(offsets_in_kib(workload), ElementsAre(100, 104, 108, 100));
  workload.pattern = Pattern::kBackward;
  EXPECT_THAT(offsets_in_kib(workload), ElementsAre(108, 104, 100, 108));
  workload.pattern = Pattern::kStrided;
  EXPECT_THAT(offsets_in_kib(workload), ElementsAre(100, 110, 100, 110));
}

TEST_F(SyntheticClientTest, ZipfGivesEachRankItsWeight) {
  constexpr int kDraws = 200'000;
  for (const double exponent : {0.0, 0.99, 1.0, 2.0}) {
    Addresses addresses({.pattern = Pattern::kZipf, .zipf_exponent = exponent}, 40_KiB, Random(1));
    std::array<int, 10> counts{};
    for (int draw = 0; draw < kDraws; ++draw) {
      ++counts.at(addresses.next() / kPageSize);
    }
    std::ranges::sort(counts, std::greater{});
    double total = 0;
    for (int rank = 1; rank <= 10; ++rank) {
      total += std::pow(rank, -exponent);
    }
    for (int rank = 1; rank <= 10; ++rank) {
      EXPECT_NEAR(double(counts[rank - 1]) / kDraws, std::pow(rank, -exponent) / total, 0.004);
    }
  }
}

TEST_F(SyntheticClientTest, ARunGoesOnFromEachRandomPlace) {
  const std::vector<std::int64_t> places = offsets_in_kib({.requests = 2});
  EXPECT_THAT(offsets_in_kib({.run = 2, .requests = 4}),
              ElementsAre(places[0], places[0] + 4, places[1], places[1] + 4));
}

TEST_F(SyntheticClientTest, NoRequestArrivesDuringARest) {
  EXPECT_THAT(arrivals_in_ms({.requests = 5, .busy = 25ms, .rest = 75ms}),
              ElementsAre(0, 10, 20, 100, 110));
}

TEST_F(SyntheticClientTest, MixesReadsAndWrites) {
  const auto accesses = run({.read_fraction = 0.7, .requests = 5000});
  EXPECT_NEAR(double(std::ranges::count(accesses, Op::kRead, &Access::op)), 3500, 100);
}

TEST_F(SyntheticClientTest, AClosedLoopKeepsItsDepthAndThinksAfterEachCompletion) {
  EXPECT_THAT(arrivals_in_ms({.depth = 2, .think = 5ms, .start = 1ms, .requests = 5}),
              ElementsAre(1, 1, 16, 16, 31));
}

TEST_F(SyntheticClientTest, ThePauseBeginsWhenTheWholeBatchIsDone) {
  EXPECT_THAT(arrivals_in_ms({.depth = 2, .batch = 3, .pause = 100ms, .requests = 6}),
              ElementsAre(0, 0, 10, 120, 120, 130));
}

TEST_F(SyntheticClientTest, AnOpenLoopIgnoresCompletions) {
  duration = 57ms;
  EXPECT_THAT(arrivals_in_ms({.rate = 1000, .batch = 3, .pause = 52ms}),
              ElementsAre(0, 1, 2, 55, 56));
}

TEST_F(SyntheticClientTest, ARateThatDoesNotDivideASecondIsNotExceeded) {
  duration = 1s;
  EXPECT_EQ(run({.rate = 3}).size(), 3U);
}

TEST_F(SyntheticClientTest, ExponentialSpacingKeepsTheMeanRate) {
  duration = 100s;
  EXPECT_NEAR(double(run({.rate = 100, .spacing = Spacing::kExponential}).size()), 10'000, 300);
}

TEST_F(SyntheticClientTest, RequestsThatAreHeldBackKeepTheirArrivalTimes) {
  const auto accesses = run({.rate = 1e6, .requests = 3000}, 1s);
  EXPECT_EQ(accesses.back().arrival, Instant{2999us});
  EXPECT_GT(accesses.back().latency(), 2s);
}

TEST_F(SyntheticClientTest, TimePassesThoughRequestsTakeNone) {
  duration = 1ms;
  EXPECT_EQ(run({}, 0s).size(), 200U);
}

TEST_F(SyntheticClientTest, TheAddressesDoNotDependOnTheDevice) {
  const Workload workload{
      .depth = 4, .think = 1ms, .spacing = Spacing::kExponential, .requests = 50};
  EXPECT_TRUE(std::ranges::equal(run(workload, 1ms), run(workload, 9ms), {}, &Access::offset,
                                 &Access::offset));
}

}  // namespace
}  // namespace prostore
