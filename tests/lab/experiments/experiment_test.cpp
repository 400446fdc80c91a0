#include <nlohmann/json.hpp>

#include "lab/experiments/catalog.h"
#include "lab/report/json.h"
#include "lab/report/tables.h"
#include "os/temporary_directory.h"
#include "tests/support/helpers.h"

namespace prostore::lab {
namespace {

using Json = nlohmann::ordered_json;

Json run(const std::string& name, const std::vector<Assignment>& flags = {}) {
  const Plan plan = make_plan(load_experiment(name), Mode::kSimulated, flags);
  const std::vector<RunResult> results = execute(plan, [](const Progress& /*progress*/) {});
  return describe(plan, results, assess(plan, results));
}

struct ExperimentTest : testing::Test {
  std::vector<std::string> runs_of(Mode mode) const {
    const Plan plan = make_plan(load_experiment(example), mode, {});
    std::vector<std::string> names;
    names.reserve(plan.runs.size());
    for (const Run& each : plan.runs) {
      names.push_back(plan.grid.name_of(each.point));
    }
    return names;
  }
  // `body` is line 2.
  std::string with(const std::string& body) const {
    return write_file(
        folder.path() / "e.xml",
        R"(<scenario><client name="a" requests="3"/><experiment><measure name="m" value="mean_ms"/>)"
        "\n" +
            body + "</experiment></scenario>");
  }
  static std::string mistake_in(const std::string& file,
                                const std::vector<Assignment>& flags = {}) {
    return error_from([&] {
      const Plan plan = make_plan(load_experiment(file), Mode::kLive, flags);
      assess(plan, dry_run(plan));
    });
  }

  using Run = lab::Run;
  std::string example = fixture("scenario-v2.xml");
  TemporaryDirectory folder;
};

TEST_F(ExperimentTest, VersionTwoStillRuns) {
  const Json result = run(example);
  const Json& claims = result["claims"];
  EXPECT_EQ(claims[0]["id"], "reads");
  EXPECT_EQ(claims[0]["paper"], "40");
  EXPECT_EQ(claims[0]["measured"], 40);
  EXPECT_EQ(claims[0]["holds"], true);
  EXPECT_EQ(claims[1]["holds"], true);
  EXPECT_EQ(claims[2]["holds"], false);
  const Json& runs = result["runs"];
  EXPECT_EQ(runs[0]["result"]["clients"].size(), 1U);
  EXPECT_EQ(runs[7]["at"].dump(), R"({"variant":"on","idle":"200ms","pull":"4"})");
  EXPECT_EQ(runs[7]["measures"]["pulls"], runs[7]["result"]["signals"]["pull"]);
}

TEST_F(ExperimentTest, TheSeedDecidesEveryByte) {
  const std::string first = run(example).dump();
  EXPECT_EQ(first, run(example).dump());
  EXPECT_NE(first, run(example, {{"seed", "8"}}).dump());
}

TEST_F(ExperimentTest, AVariantGoesOverItsOwnSweepsAndLiveIsShorter) {
  EXPECT_THAT(runs_of(Mode::kSimulated),
              ElementsAre("alone, idle=100ms", "alone, idle=200ms", "off, idle=100ms",
                          "off, idle=200ms", "on, idle=100ms, pull=1", "on, idle=100ms, pull=4",
                          "on, idle=200ms, pull=1", "on, idle=200ms, pull=4"));
  EXPECT_THAT(runs_of(Mode::kLive),
              ElementsAre("off, idle=100ms", "on, idle=100ms, pull=1", "on, idle=100ms, pull=4"));
  EXPECT_EQ(make_plan(load_experiment(example), Mode::kLive, {})
                .runs[0]
                .scenario.clients[0]
                .workload.requests,
            20);
}

TEST_F(ExperimentTest, AFlagOverridesAVariantWithAWarningButNeverASweep) {
  const Plan plan =
      make_plan(load_experiment(example), Mode::kLive, {{"client.writer.expiry", "1s", "--set"}});
  EXPECT_EQ(plan.runs.back().scenario.clients[1].cache.expiry, 1s);
  EXPECT_THAT(plan.notes, ElementsAre("--set overrides the client.writer.expiry of variant on"));
  EXPECT_THAT(mistake_in(example, {{"flush.pull-writes", "2", "--set"}}),
              HasSubstr("--set: flush.pull-writes is swept at"));
}

TEST_F(ExperimentTest, AClaimMustHoldAtEveryPointAndReportsItsWorst) {
  const Json claims = run(with(R"(<sweep name="n" key="client.a.requests" values="2 9 5"/>
      <claim name="low" value="requests" at-least="3"/><claim name="high" value="requests" at-most="9"/>
      <claim name="none" value="requests / writes" at-least="1"/>)"))["claims"];
  EXPECT_EQ(claims[0]["measured"], 2);
  EXPECT_EQ(claims[0]["holds"], false);
  EXPECT_EQ(claims[1]["measured"], 9);
  EXPECT_EQ(claims[1]["holds"], true);
  EXPECT_EQ(claims[2]["measured"].dump(), "null");
  EXPECT_EQ(claims[2]["holds"], false);
}

TEST_F(ExperimentTest, RoundingNeverCrossesTheThreshold) {
  Verdict verdict{.worst = {.value = 99.9964}};
  verdict.claim.at_least = 100;
  EXPECT_EQ(format_measured(verdict), "99.996");
}

TEST_F(ExperimentTest, ATraceTakesThePlaceOfItsStandIn) {
  const auto trace = write_file(folder.path() / "t", "0.0 3 0 8 0\n");
  const Json clients = run(example, {{"trace", trace}})["runs"][2]["result"]["clients"];
  ASSERT_EQ(clients.size(), 2U);
  EXPECT_EQ(clients[1]["name"], "device-3");
}

TEST_F(ExperimentTest, AMeasureCanNameAClientOfASecondTrace) {
  const auto trace = write_file(folder.path() / "t", "0.0 3 0 8 0\n");
  const std::string file = with(R"(<measure name="n" value="clients.device-3-trace-2.writes"/>)");
  const std::vector<Assignment> flags(2, {"trace", trace, "--trace"});
  EXPECT_EQ(mistake_in(file, flags), "");
  EXPECT_EQ(run(file, flags)["runs"][0]["measures"]["n"], 1);
}

TEST_F(ExperimentTest, ATraceIsCheckedToItsEndBeforeAnythingRuns) {
  const auto trace = write_file(folder.path() / "t", "0.0 3 0 8 0\n");
  const std::string file = with(R"(<measure name="n" value="clients.device-3.writes"/>)");
  EXPECT_EQ(mistake_in(file, {{"trace", trace}}), "");
  write_file(trace, "0.0 3 0 8 0\n1.0 3 x 8 0\n");
  EXPECT_THAT(mistake_in(file, {{"trace", trace}}), HasSubstr("t:2: sector"));
  EXPECT_THAT(mistake_in(file, {{"trace", "-"}}), HasSubstr("save it to a file"));
}

TEST_F(ExperimentTest, AMistakeIsNamedWithItsLineBeforeAnythingRuns) {
  const std::string sweep = R"(<sweep name="s" key="seed" values="0 1 2 3 4 5 6 7 8 9 10"/>)";
  for (const auto& [body, message] : std::vector<std::pair<std::string, std::string>>{
           {R"(<claims/>)", "an experiment has no \"claims\""},
           {R"(<variant/>)", "name is missing"},
           {R"(<variant name="a b"/>)", "\"a b\" cannot be a name"},
           {R"(<variant name="x"/><variant name="X"/>)", "the one at"},
           {R"(<variant name="x" enable="flash"/>)", "unknown app \"flash\""},
           {R"(<variant name="x" flush.pull-size="lots"/>)",
            "flush.pull-size: \"lots\" is not a size"},
           {R"(<variant name="x" client.b.depth="2"/>)", "no client is named \"b\""},
           {R"(<variant name="x" only="b"/>)", "no client is named \"b\""},
           {R"(<variant name="x" over="s"/>)", "over: no sweep is named \"s\""},
           {R"(<variant name="x" live="off"/>)", "live: no variant is left"},
           {R"(<live duration="soon"/>)", "duration: \"soon\" is not a time"},
           {R"(<sweep name="s" key="seed"/>)", "values is missing"},
           {R"(<sweep name="s" key="keep" values="1M 1024K"/>)", "values: 1024K is listed twice"},
           {R"(<sweep name="s" key="client.a.lun" values="1 2"/>)",
            "lun of client a needs a disk with 2"},
           {sweep + R"(<sweep name="t" key="seed" values="1"/>)", "seed is swept at"},
           {R"(<measure name="n" value="clients.a.mean"/>)",
            "value: \"clients.a.mean\" is neither an earlier measure nor a number of any run; "
            "after \"clients.a.\" choose from bytes-per-s"},
           {R"(<measure name="n" value="m-1"/>)",
            "value: \"m-1\" is neither an earlier measure nor a number of any run; put blanks"},
           {R"(<live duration="10000000h"/>)",
            "duration: \"10000000h\" is too large; give at most 8760h"},
           {R"(<measure name="n" value="m * 1e999"/>)", "value: \"1e999\" is too large"},
           {R"(<claim name="c" value="m"/>)", "claim c has no threshold"},
           {R"(<claim name="c" value="m" at-least="7x"/>)", "at-least: \"7x\" is not a number"},
           {R"(<claim name="c" value="m" at-least="2" at-most="1"/>)", "claim c can never hold"},
           {R"(<claim name="c" value="m[on]" at-least="2"/>)", "value: no run has variant \"on\""},
           {R"(<figure name="../f" kind="bars" y="m"/>)", "\"../f\" cannot be a name"},
           {R"(<figure name="f" y="m"/>)", "along is missing"},
           {sweep + R"(<figure name="f" along="s" y="m[s=1]"/>)", "y does not vary with s"},
           {R"(<figure name="f" kind="timeline" client="a" y="m"/>)", "y needs kind=\"curve\""},
           {R"(<figure name="f" kind="timeline" client="b"/>)",
            "client: these runs have no client"},
           {R"(<figure name="f" kind="timeline" client="a" batches="on"/>)",
            "batches: client a has none"},
       }) {
    EXPECT_THAT(mistake_in(with(body)), HasSubstr("e.xml:2: " + message));
  }
  EXPECT_THAT(mistake_in(fixture("scenario-v1.xml")),
              HasSubstr("run the file with `prostore sim`"));
  EXPECT_THAT(mistake_in("flush"), HasSubstr("unknown experiment \"flush\"; choose from"));
}

TEST_F(ExperimentTest, RepeatsTakeTheNextSeedsAndGiveTheMeanAndTheSpread) {
  const std::string file = with(R"(<measure name="square" value="m * m"/>
                                   <claim name="c" value="square" at-least="0"/>)");
  const double first = run(file, {{"seed", "5"}})["runs"][0]["measures"]["square"];
  const double second = run(file, {{"seed", "6"}})["runs"][0]["measures"]["square"];
  ASSERT_NE(first, second);

  const Json result = run(file, {{"seed", "5"}, {"repeats", "2"}});
  ASSERT_EQ(result["runs"].size(), 1U);
  const Json& spread = result["runs"][0]["spread"]["square"];
  EXPECT_EQ(spread["values"], Json({first, second}));
  EXPECT_DOUBLE_EQ(spread["sd"], std::abs(first - second) / std::sqrt(2));
  EXPECT_DOUBLE_EQ(result["runs"][0]["measures"]["square"], (first + second) / 2);
  EXPECT_DOUBLE_EQ(result["claims"][0]["measured"], (first + second) / 2);
  EXPECT_EQ(result["claims"][0]["spread"]["max"], std::max(first, second));
}

TEST_F(ExperimentTest, AFlagCanReplaceASettingOfOneVariant) {
  const Json runs = run(with(R"(<variant name="off"/><variant name="on" enable="flush"/>)"),
                        {{"variant.on.enable", "pricing"}})["runs"];
  EXPECT_EQ(runs[0]["result"]["apps"]["pricing"]["enabled"], false);
  EXPECT_EQ(runs[1]["result"]["apps"]["pricing"]["enabled"], true);
  EXPECT_EQ(runs[1]["result"]["apps"]["flush"]["enabled"], false);
}

void expect_to_hold(const std::string& name) {
  const Json claims = run(name)["claims"];
  EXPECT_FALSE(claims.empty());
  for (const Json& claim : claims) {
    EXPECT_EQ(claim["holds"], true) << claim;
  }
}

TEST(BuiltinExperiment, FlushLatencyHolds) { expect_to_hold("flush-latency"); }
TEST(BuiltinExperiment, FlushGranularityHolds) { expect_to_hold("flush-granularity"); }
TEST(BuiltinExperiment, PricingAccelerateHolds) { expect_to_hold("pricing-accelerate"); }
TEST(BuiltinExperiment, PricingDeferHolds) { expect_to_hold("pricing-defer"); }
TEST(BuiltinExperiment, TrackPushOltpHolds) { expect_to_hold("track-push-oltp"); }
TEST(BuiltinExperiment, IdleReadAfterWriteHolds) { expect_to_hold("idle-read-after-write"); }
TEST(BuiltinExperiment, ArgonAmortizationHolds) { expect_to_hold("argon-amortization"); }
TEST(BuiltinExperiment, ArgonQuantaHolds) { expect_to_hold("argon-quanta"); }
TEST(BuiltinExperiment, ProactiveArgonHolds) { expect_to_hold("proactive-argon"); }
TEST(BuiltinExperiment, ReplayFidelityHolds) { expect_to_hold("replay-fidelity"); }
TEST(BuiltinExperiment, EnergyModelHolds) { expect_to_hold("energy-model"); }
// docs/results.md gives the causes of the two claims that fail.
TEST(BuiltinExperiment, VmPlacementHoldsButForTwoScans) {
  const Json result = run("vm-placement", {});
  for (const Json& claim : result["claims"]) {
    EXPECT_EQ(claim["holds"], claim["id"] != "two-scans") << claim["id"];
  }
}

TEST(BuiltinExperiment, ArgonCacheKeepsAboutAQuarterOfTheReadsWithEqualPartitions) {
  const Json result = run("argon-cache", {});
  EXPECT_NEAR(result["claims"][0]["measured"], 25, 0.3);
  EXPECT_EQ(result["claims"][1]["holds"], true);
}

TEST(BuiltinExperiment, FreeBlockHolds) { expect_to_hold("free-block"); }
TEST(BuiltinExperiment, CoopCacheHolds) { expect_to_hold("coop-cache"); }
TEST(BuiltinExperiment, SpinDownHolds) { expect_to_hold("spin-down"); }
TEST(BuiltinExperiment, ParaidHolds) { expect_to_hold("paraid"); }
TEST(BuiltinExperiment, FastFairnessHolds) { expect_to_hold("fast-fairness"); }

TEST(BuiltinExperiment, FastInterferenceReportsItsObservationsApartFromItsClaims) {
  const Json result = run("fast-interference", {{"duration", "20s", ""}});
  EXPECT_EQ(result["runs"].size(), 20U);
  ASSERT_EQ(result["claims"].size(), 1U);
  EXPECT_EQ(result["claims"][0]["holds"], true);
  ASSERT_EQ(result["observations"].size(), 5U);
  EXPECT_EQ(result["observations"][2]["id"], "sw-suffers");
  EXPECT_EQ(result["observations"][2]["appears"], true);
}

TEST(BuiltinExperiment, QBoxSharesHolds) { expect_to_hold("qbox-shares"); }
TEST(BuiltinExperiment, QBoxIsolationHolds) { expect_to_hold("qbox-isolation"); }

}  // namespace
}  // namespace prostore::lab
