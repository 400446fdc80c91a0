// Workloads on which a simpler model or policy goes wrong. Every setting is at its default.
#include "tests/support/simulated_runs.h"

namespace prostore {
namespace {

struct OffAndOn {
  OffAndOn(const std::string& apps, const std::string& attributes, const std::string& clients)
      : off(simulated(attributes, clients)),
        on(simulated(attributes, clients, {{"enable", apps}})) {}

  double ratio(const std::string& key, int client = 0) const {
    return figure_of(on, client, key) / figure_of(off, client, key);
  }

  Json off;
  Json on;
};

const std::string kScanOfLunTwo =
    R"(<client lun="2" pattern="sequential" request-size="1M" depth="2"/>)";

std::string steady_writer(const std::string& more) {
  return R"(<client lun="2" cache="256M" read-fraction="0" spacing="exponential" )" + more + "/>";
}

TEST(HardWorkload, AWriterBesideAScanNeverWaitsLong) {
  for (const char* disk : {"nearline-8t", "desktop-2t", "barracuda-250g"}) {
    const Json result = simulated(fmt::format(R"(disk="{}" luns="2" duration="3min")", disk),
                                  R"(<client think="10ms" read-fraction="0"/>)" + kScanOfLunTwo);
    EXPECT_LT(figure_of(result, 0, "max_ms"), 2100) << disk;
  }
}

TEST(HardWorkload, TwoScansThroughOneCacheAreAsFastAsWithOneEach) {
  const auto rate = [](const std::string& second) {
    const std::string scan = R"(<client pattern="sequential" )";
    return simulated(R"(duration="2s")", scan + R"(name="one" cache="64M" read-ahead="128K"/>)" +
                                             scan + R"(region.offset="100G" )" + second +
                                             "/>")["bytes_per_s"]
        .get<double>();
  };
  EXPECT_GT(rate(R"(cache-of="one")"), 0.9 * rate(R"(cache="64M" read-ahead="128K")"));
}

TEST(HardWorkload, TrackPushingDoesNotSlowZipfReads) {
  const OffAndOn runs("track-push", R"(size="16G" duration="5min")",
                      R"(<client pattern="zipf" think="1ms" cache="256M"/>)");
  EXPECT_GT(runs.ratio("requests_per_s"), 0.99);
}

TEST(HardWorkload, TrackPushingMoreThanDoublesAReaderThatAScanStarves) {
  const OffAndOn runs("track-push", R"(disk="cheetah-10k7" luns="2" duration="1min")",
                      R"(<client region.size="50M" think="10ms" cache="256M"/>)" + kScanOfLunTwo);
  EXPECT_GT(runs.ratio("requests_per_s"), 2);
  EXPECT_GT(runs.ratio("requests_per_s", 1), 0.95);
}

TEST(HardWorkload, FlushingLeavesASmallHotFileAlone) {
  const std::string attributes = R"(luns="2" duration="2min")";
  const std::string reader = R"(<client spacing="exponential" rate="5"/>)";
  const OffAndOn runs("flush", attributes,
                      reader + steady_writer(R"(rate="200" region.size="4M")"));
  const Json rival =
      simulated(attributes, reader + steady_writer(R"(rate="200" region.size="4M" expiry="5s")"));
  EXPECT_LT(runs.on["disk"]["media_writes"].get<int>() * 5,
            rival["disk"]["media_writes"].get<int>());
  EXPECT_LT(runs.ratio("mean_ms"), 1.02);
}

TEST(HardWorkload, FlushingWorksInPausesOfTwentyToFortyMilliseconds) {
  for (const std::string think : {"20ms", "40ms"}) {
    const OffAndOn runs("flush", R"(disk="cheetah-10k7" luns="2" duration="2min")",
                        "<client think='" + think + "'/>" + steady_writer(R"(rate="50")"));
    EXPECT_LT(runs.ratio("max_ms"), 0.1) << think;
    EXPECT_LT(runs.ratio("mean_ms"), 1) << think;
  }
}

TEST(HardWorkload, OnTheDefaultDiskBothFlushingAndVerifyingUseThem) {
  const std::string attributes = R"(luns="2" duration="2min")";
  const std::string clients = R"(<client think="40ms"/>)" + steady_writer(R"(rate="67")");
  const OffAndOn flushing("flush", attributes, clients);
  EXPECT_GT(flushing.on["signals"]["bytes_pulled"], 3000 * 4096);
  EXPECT_LT(flushing.ratio("mean_ms"), 1);
  const OffAndOn verifying("read-after-write", attributes, clients);
  EXPECT_GT(verifying.on["read_after_write"]["verified"], 4000);
  EXPECT_GT(verifying.ratio("requests_per_s"), 0.97);
}

TEST(HardWorkload, PricingDoesNotSlowBatchesOfReadsOnADriveWithAWriteCache) {
  const OffAndOn runs(
      "pricing", R"(luns="2" duration="3min")",
      R"(<client pause="2s" batch="50"/>)" + steady_writer(R"(pause="3s" batch="200")"));
  EXPECT_LT(runs.ratio("batch_latency/p50_ms"), 1.02);
}

TEST(AutomaticApps, AreFlushingAndTrackPushing) {
  const Json result = simulated(R"(duration="1s")", "<client/>", {{"enable", "auto"}});
  std::vector<std::string> enabled;
  for (const auto& [name, app] : result["apps"].items()) {
    if (app["enabled"] == true) {
      enabled.push_back(name);
    }
  }
  EXPECT_THAT(enabled, ElementsAre("flush", "track-push"));
}

}  // namespace
}  // namespace prostore
