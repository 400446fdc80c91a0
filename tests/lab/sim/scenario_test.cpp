#include "lab/sim/results/report.h"
#include "os/temporary_directory.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

Json results_of(const std::filesystem::path& file, const std::vector<Assignment>& flags = {}) {
  Scenario scenario;
  scenario.read(file);
  scenario.assign(flags);
  return describe(simulate(scenario));
}

std::filesystem::path example(const std::string& name) {
  return std::filesystem::path(PROSTORE_SOURCE_DIR) / "scenarios" / name;
}

struct ScenarioTest : testing::Test {
  std::filesystem::path with(const std::string& body) const {
    return write_file(folder.path() / "s.xml", "<scenario>\n" + body + "</scenario>");
  }

  TemporaryDirectory folder;
};

TEST_F(ScenarioTest, VersionOneStillRuns) {
  const Json result = results_of(fixture("scenario-v1.xml"));
  const Json& clients = result["clients"];
  EXPECT_EQ(result["disk"]["name"], "cheetah-x15");
  EXPECT_EQ(clients[0]["bytes_read"], 30 * 8192);
  EXPECT_EQ(clients[1]["name"], "client-2");
  EXPECT_GT(clients[1]["cache"]["read_hits"], 0);
  EXPECT_EQ(clients[2]["name"], "device-4");
  EXPECT_EQ(result["requests"], 30 + clients[1]["requests"].get<int>() + 2);
  EXPECT_GT(result["signals"]["pull"], 0);
}

TEST_F(ScenarioTest, VersionFiveNamesTheFieldsOfItsTrace) {
  const Json client = results_of(fixture("scenario-v5-fields.xml"))["clients"][0];
  EXPECT_EQ(client["bytes_read"], 4096);
  EXPECT_EQ(client["bytes_written"], 8192);
}

TEST_F(ScenarioTest, VersionSixHasClientsThatSync) {
  const Json clients = results_of(fixture("scenario-v6-sync.xml"))["clients"];
  EXPECT_EQ(clients[0]["flushes"], 5);
  EXPECT_EQ(clients[1]["flushes"], 2);
  EXPECT_EQ(clients[1]["cache"]["unwritten_bytes"], 0);
  // A write with FUA waits for the media, and one without does not.
  EXPECT_LT(clients[0]["p50_ms"], 1);
  EXPECT_GT(clients[2]["p50_ms"], 5);
  EXPECT_GT(clients[3]["p50_ms"], 5);
}

TEST_F(ScenarioTest, TheSeedDecidesEveryByte) {
  const std::string first = results_of(fixture("scenario-v1.xml")).dump();
  EXPECT_EQ(first, results_of(fixture("scenario-v1.xml")).dump());
  EXPECT_NE(first, results_of(fixture("scenario-v1.xml"), {{"seed", "8"}}).dump());
}

TEST_F(ScenarioTest, FlagsReachAClientByItsName) {
  const auto file = with(R"(<client name="Web" requests="5"/>)");
  EXPECT_EQ(results_of(file, {{"client.web.requests", "9"}})["requests"], 9);
  EXPECT_THAT(error_from([&] {
                results_of(file, {{"client.db.depth", "2"}});
              }),
              HasSubstr("no client is named \"db\""));
}

TEST_F(ScenarioTest, WithoutADurationClientsRunAsLongAsTheTraceOrAMinute) {
  const auto file = with(R"(<client rate="1"/><client rate="1" requests="100"/>)");
  EXPECT_EQ(results_of(file)["requests"], 60 + 100);
  const auto trace = write_file(folder.path() / "t", "0.0 0 0 8 1\n2500.0 0 0 8 1\n");
  EXPECT_EQ(results_of(file, {{"trace", trace}})["requests"], 3 + 100 + 2);
}

TEST_F(ScenarioTest, TheClientThatUntilNamesEndsTheRunForAll) {
  const auto file = with(R"(<client name="a" rate="1" requests="100"/><client rate="2"/>)");
  const auto trace = write_file(folder.path() / "t", "0.0 0 0 8 1\n500000.0 0 0 8 1\n");
  EXPECT_EQ(results_of(file, {{"until", "a"}, {"disk", "none"}})["clients"][0]["duration_s"], 99);
  EXPECT_EQ(results_of(file, {{"until", "a"}, {"trace", trace}})["requests"], 100 + 199 + 1);
  EXPECT_THAT(error_from([&] {
                results_of(file, {{"until", "client-2"}});
              }),
              HasSubstr("never finishes"));
}

TEST_F(ScenarioTest, AClientAloneMakesTheRequestsThatItMakesInCompany) {
  const auto file =
      with(R"(<client name="a"/><client name="b" read-fraction="0.5" requests="99"/>)");
  const Json alone = results_of(file, {{"only", "b"}})["clients"];
  ASSERT_EQ(alone.size(), 1U);
  EXPECT_EQ(alone[0]["reads"], results_of(file)["clients"][1]["reads"]);
}

TEST_F(ScenarioTest, AClientReadsWhatAnotherPutInTheirSharedCache) {
  const auto file = with(R"(
      <client name="a" pattern="sequential" read-fraction="0" requests="9" cache="1M"/>
      <client name="b" pattern="sequential" start="1s" requests="9" cache-of="a"/>)");
  EXPECT_EQ(results_of(file)["clients"][1]["cache"]["read_hits"], 9);
  EXPECT_THAT(error_from([&] {
                results_of(file, {{"only", "b"}});
              }),
              HasSubstr("s.xml:4: client b cannot use the cache of \"a\""));
}

TEST_F(ScenarioTest, SettlingLetsTheDiskWorkOnAfterTheLastRequest) {
  const auto file =
      with(R"(<enable>flush</enable><client read-fraction="0" requests="9" cache="1M"/>)");
  EXPECT_EQ(results_of(file)["signals"]["bytes_pulled"], 0);
  EXPECT_EQ(results_of(file, {{"settle", "2s"}})["signals"]["bytes_pulled"], 9 * 4096);
}

TEST_F(ScenarioTest, KeepGivesATraceAShimForItsUnverifiedWrites) {
  const auto file = with(R"(<enable>read-after-write</enable><fault lost-write.count="1"/>)");
  std::string writes;
  for (int index = 0; index < 64; ++index) {
    writes += "0.0 0 " + std::to_string(index * 1000) + " 256 0\n";
  }
  const auto outcome = [&](const std::string& keep) {
    return results_of(
        file,
        {{"trace", write_file(folder.path() / "t", writes)}, {"settle", "1min"}, {"keep", keep}});
  };
  EXPECT_GT(outcome("0")["read_after_write"]["dropped"], 0);
  const Json kept = outcome("16M");
  EXPECT_EQ(kept["read_after_write"]["verified"], 64);
  EXPECT_EQ(kept["read_after_write"]["repaired"], 1);
  EXPECT_TRUE(kept.contains("faults"));
}

TEST_F(ScenarioTest, ABatchLastsFromItsFirstArrivalToItsLastCompletion) {
  const Json client =
      results_of(with(R"(<client batch="10" pause="1s" requests="30"/>)"))["clients"][0];
  EXPECT_EQ(client["batches"], 3);
  EXPECT_NEAR(client["batch_latency"]["mean_ms"], 10 * client["mean_ms"].get<double>(), 1e-4);
}

TEST_F(ScenarioTest, AChangeTakesEffectAtItsTime) {
  const Json result =
      results_of(with(R"(<client/><duration>10s</duration><change at="6s" scheduler="qbox"/>)"));
  EXPECT_NEAR(result["scheduler"]["streams"][0]["disk_s"].get<double>(), 4, 0.3);
}

TEST_F(ScenarioTest, AMistakeIsNamedWithItsLine) {
  for (const auto& [client, message] : std::vector<std::pair<std::string, std::string>>{
           {R"(<client dept="2"/>)", "unknown setting \"dept\""},
           {R"(<client pattern="zip"/>)", "pattern: \"zip\" is unknown; choose from random"},
           {R"(<client name="a"/><client name="A"/>)", "the client at"},
           {R"(<client name="a,b"/>)", "\"a,b\" cannot name a client"},
           {R"(<client lun="2"/>)", "lun of client client-1 needs a disk with 2 LUNs"},
           {R"(<client rate="5" depth="2"/>)", "depth of client client-1 needs a closed loop"},
           {R"(<client read-ahead="1M"/>)", "read-ahead of client client-1 needs a cache"},
           {R"(<client request-size="1000"/>)", "client client-1: request-size 1kB is not a whole"},
           {R"(<client><region offset="9T"/></client>)", "client client-1: its region runs past"},
           {R"(<client/><change scheduler="qbox"/>)", "a change needs a time"},
           {R"(<client/><change at="1h" shares="101"/>)", "shares: 101 is not a percentage"},
           {R"(<client>reader</client>)", "stray text \"reader\""},
       }) {
    const auto file = with(client);
    EXPECT_THAT(error_from([&] { results_of(file); }), HasSubstr("s.xml:2: " + message));
  }
  EXPECT_THAT(error_from([&] { results_of(with("")); }), HasSubstr("nothing to simulate"));
}

TEST(ExampleScenario, FlushingCutsTheReadersWorstLatency) {
  const auto worst = [](const Json& result) {
    return result["clients"][0]["max_ms"].get<double>();
  };
  EXPECT_GT(worst(results_of(example("flush.xml"))),
            7 * worst(results_of(example("flush.xml"), {{"enable", "flush"}})));
}

TEST(ExampleScenario, ReadAheadWinsTheSharedHead) {
  const Json clients = results_of(example("read-ahead.xml"), {{"duration", "2s"}})["clients"];
  EXPECT_GT(clients[1]["bytes_read"], 5 * clients[0]["bytes_read"].get<int>());
}

TEST(ExampleScenario, ABackupSlowsTheDatabase) {
  const Json before = results_of(example("shared-disk.xml"), {{"duration", "30s"}});
  EXPECT_THAT(before["notes"].dump(), HasSubstr("client backup starts after the run ends"));
  EXPECT_GT(results_of(example("shared-disk.xml"))["clients"][0]["p99_ms"],
            before["p99_ms"].get<double>());
}

TEST(Scenario, AFlagReplacesTheMemberThatAChangeMakesFail) {
  Scenario scenario;
  scenario.read(PROSTORE_SOURCE_DIR "/scenarios/rebuild.xml");
  scenario.assign({{"duration", "61s"}, {"change.1.fault.member-failure.member", "4"}});
  const Json array = simulate(scenario).engine["array"];
  EXPECT_EQ(array["failures"], 1);
  EXPECT_EQ(array["members"][3]["state"], "rebuilding");
}

}  // namespace
}  // namespace prostore
