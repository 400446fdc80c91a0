// The built-in drives against the measurements that docs/results.md lists.
#include "tests/support/simulated_runs.h"

namespace prostore {
namespace {

// Within 20% of the measured range.
auto agrees_with(double least, double most) {
  return AllOf(testing::Ge(0.8 * least), testing::Le(1.2 * most));
}
auto agrees_with(double measured) { return agrees_with(measured, measured); }

Json flushing_after(int writes, const std::string& disk, const std::string& duration) {
  return simulated(fmt::format(R"(disk="{}" duration="{}")", disk, duration),
                   fmt::format(R"(<client read-fraction="0" sync-every="{}"/>)", writes));
}

TEST(NearlineDrive, AFlushIsCheapWhetherOrNotTheCacheIsFull) {
  for (const char* duration : {"2s", "2min"}) {
    for (const auto& [writes, measured] : {std::pair{1, 10.0}, {64, 16.0}}) {
      EXPECT_THAT(
          figure_of(flushing_after(writes, "nearline-8t", duration), 0, "flush_latency/mean_ms"),
          agrees_with(measured));
    }
  }
  EXPECT_THAT(figure_of(flushing_after(64, "nearline-8t", "2min"), 0, "requests_per_s"),
              agrees_with(397, 410));
}

TEST(NearlineDrive, AbsorbsABurstAgainAfterFifteenSeconds) {
  const auto rate_of_bursts = [](int writes) {
    const Json result =
        simulated(R"(duration="1min")",
                  fmt::format(R"(<client read-fraction="0" batch="{}" pause="15s"/>)", writes));
    return writes * 1000 / figure_of(result, 0, "batch_latency/max_ms");
  };
  EXPECT_THAT(rate_of_bursts(5400), agrees_with(2000));
  EXPECT_LT(rate_of_bursts(6500), 1400);
}

TEST(NearlineDrive, SplitsItsTimeBetweenAReaderAndARandomWriter) {
  const Json result =
      simulated(R"(duration="3min")", R"(<client depth="4"/><client read-fraction="0"/>)");
  EXPECT_THAT(figure_of(result, 0, "requests_per_s"), agrees_with(31));
  EXPECT_THAT(figure_of(result, 1, "requests_per_s"), agrees_with(315));
}

TEST(NearlineDrive, StallsAReaderBesideASequentialWriter) {
  const Json result = simulated(
      R"(duration="1min")",
      R"(<client/><client read-fraction="0" pattern="sequential" request-size="1M" depth="4"/>)");
  EXPECT_THAT(figure_of(result, 0, "requests_per_s"), agrees_with(10, 12));
  EXPECT_THAT(figure_of(result, 0, "p99_ms"), agrees_with(1500, 6000));
  EXPECT_THAT(figure_of(result, 1, "bytes_per_s"), agrees_with(187e6, 215e6));
}

TEST(DesktopDrive, AFlushWritesEverythingInPlace) {
  for (const int writes : {1, 8, 32}) {
    EXPECT_THAT(figure_of(flushing_after(writes, "desktop-2t", "1min"), 0, "flush_latency/mean_ms"),
                agrees_with(28 + 9.4 * writes));
  }
}

TEST(DesktopDrive, GivesItsMeasuredRates) {
  const auto measure = [](const std::string& client, const std::string& key) {
    return figure_of(simulated(R"(disk="desktop-2t" duration="30s")", "<client " + client + "/>"),
                     0, key);
  };
  EXPECT_THAT(measure("", "mean_ms"), agrees_with(17.5));
  EXPECT_THAT(measure(R"(depth="32")", "requests_per_s"), agrees_with(94));
  EXPECT_THAT(measure(R"(read-fraction="0")", "requests_per_s"), agrees_with(124));
  EXPECT_THAT(measure(R"(pattern="sequential" request-size="1M")", "bytes_per_s"),
              agrees_with(143e6));
}

}  // namespace
}  // namespace prostore
