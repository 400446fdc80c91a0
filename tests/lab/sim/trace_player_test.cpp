#include <fmt/format.h>

#include "lab/sim/simulation.h"
#include "os/temporary_directory.h"
#include "tests/support/trace_test.h"

namespace prostore {
namespace {

struct TracePlayerTest : testing::Test {
  // Gives the rows of the requests, without their header.
  std::vector<std::string> play(const std::string& trace, std::vector<Assignment> settings = {}) {
    Scenario scenario;
    scenario.engine.disk = "none";
    settings.push_back({"trace", write_file(folder.path() / "t", trace)});
    scenario.assign(settings);
    result = simulate(scenario, folder.path() / "out.csv");

    std::ifstream file(folder.path() / "out.csv");
    std::vector<std::string> rows;
    for (std::string row; std::getline(file, row);) {
      rows.push_back(row);
    }
    EXPECT_EQ(rows.at(0), "id,client,op,offset,bytes,arrival_us,complete_us");
    rows.erase(rows.begin());
    return rows;
  }
  static Instant time_in(const std::string& row, int column) {
    std::istringstream fields(row);
    std::string field;
    for (; column >= 0; --column) {
      std::getline(fields, field, ',');
    }
    return Instant{parse<Duration>(field + "us")};
  }
  static Instant arrival(const std::string& row) { return time_in(row, 5); }
  static Instant completion(const std::string& row) { return time_in(row, 6); }

  TemporaryDirectory folder;
  SimulationResult result;
  const Assignment real_disk{"disk", "cheetah-10k7"};
};

TEST_F(TracePlayerTest, RowsKeepNanosecondsAndUnalignedBytes) {
  EXPECT_THAT(
      play("5.0 0 8 8 1\n5.001007 0 0 1 0\n"),
      ElementsAre("0,device-0,read,4096,4096,0.000,0.000", "1,device-0,write,0,512,1.007,1.007"));
  EXPECT_THAT(play("1,h,0,Read,100,1000,1\n"), ElementsAre(HasSubstr("read,100,1000,")));
  EXPECT_THAT(result.notes, IsEmpty());
}

TEST_F(TracePlayerTest, AClosedLoopThinksAfterEachCompletionAndHidesWhatWasMeasured) {
  const auto rows = play("R Hit 9000 8 1 2500.5\nW Hit 900000 8 1 0\nR Hit 0 8 1 7\n", {real_disk});
  EXPECT_EQ(arrival(rows[1]), completion(rows[0]) + 2'500'500ns);
  EXPECT_EQ(arrival(rows[2]), completion(rows[1]));
  EXPECT_EQ(rows,
            play("R Miss 9000 8 77 2500.5\nW Hit 900000 8 9999 0\nR Hit 0 8 5 7\n", {real_disk}));
}

TEST_F(TracePlayerTest, AnOverloadedDiskGivesWhatItWouldWithTheWholeTraceInMemory) {
  Clock clock;
  Engine engine(clock, {.disk = real_disk.value});
  std::vector<Request> requests(5000);
  std::vector<Instant> completions(requests.size());
  std::string trace;
  for (std::int64_t index = 0; index < std::ssize(requests); ++index) {
    const std::int64_t sector = index * index * 7919 % 10'000'000;
    trace += fmt::format("{} 0 {} 8 1\n", 200 * index, sector);
    clock.advance_to(Instant{200us * index});
    requests[index] = {.extent = sectors(sector, 8),
                       .client = engine.identify("a"),
                       .on_done = [&, index] { completions[index] = clock.now(); }};
    engine.execute(requests[index]);
  }
  ASSERT_GT(engine.workload().outstanding(), 2000);
  clock.advance_by(1h);

  const auto rows = play(trace, {real_disk, {"time-unit", "us"}});
  ASSERT_EQ(rows.size(), requests.size());
  for (std::size_t index = 0; index < rows.size(); ++index) {
    ASSERT_EQ(arrival(rows[index]), Instant{200us * index});
    ASSERT_EQ(completion(rows[index]), completions[index]);
  }
}

TEST_F(TracePlayerTest, DevicesThatShareALunStaySeparateClientsAndItSaysSo) {
  const std::string trace = "0.0 7 0 8 1\n1.0 3 0 8 1\n2.0 7 0 8 1\n";
  play(trace);
  EXPECT_EQ(result.clients.size(), 2U);
  EXPECT_THAT(result.notes,
              ElementsAre(HasSubstr("2 devices, with 3 requests, share the addresses")));
  play(trace, {{"luns", "2"}});
  EXPECT_EQ(result.clients[1].lun, 2);
}

TEST_F(TracePlayerTest, DevicesCanBeSelectedAndMapped) {
  const std::string trace = "0.0 7 0 8 1\n1.0 3 0 8 1\n2.0 7 0 8 1\n";
  EXPECT_THAT(play(trace, {{"luns", "2"}, {"devices", "3:2"}}),
              ElementsAre("0,device-3,read,0,4096,1000.000,1000.000"));
  EXPECT_EQ(result.clients[0].lun, 2);
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("left out 2 requests")));
  EXPECT_THAT(error_from([&] { play(trace, {{"devices", "4"}}); }), HasSubstr("no device 4"));
  EXPECT_THAT(error_from([&] { play(trace, {{"devices", "3:2"}}); }), HasSubstr("no LUN 2"));
}

TEST_F(TracePlayerTest, ATraceLargerThanTheLunWrapsScalesOrSkips) {
  const std::string trace = "0.0 0 2056 8 1\n0.0 0 2064 8 1\n0.0 0 4088 8 1\n0.0 0 0 8 1\n";
  const auto at = [](int offset) { return HasSubstr(fmt::format("read,{},4096", offset)); };
  EXPECT_THAT(play(trace, {{"size", "1M"}}), ElementsAre(at(4096), at(8192), at(1044480), at(0)));
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("wrapped 3 requests")));
  EXPECT_THAT(play(trace, {{"size", "1M"}, {"oversize", "scale"}}),
              ElementsAre(at(524288), at(528384), at(1044480), at(0)));
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("scaled")));
  EXPECT_THAT(play(trace, {{"size", "1M"}, {"oversize", "skip"}}), ElementsAre(at(0)));
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("skipped 3 requests")));
}

TEST_F(TracePlayerTest, NoRequestLeavesItsLun) {
  EXPECT_THAT(play("0.0 0 2044 8 1\n0.0 0 8 9999 1\n", {real_disk, {"size", "1M"}}),
              ElementsAre(HasSubstr(",1044480,4096,"), HasSubstr(",0,1048576,")));
}

TEST_F(TracePlayerTest, ARequestFromThePastArrivesWithTheOneAboveIt) {
  EXPECT_EQ(arrival(play("1.0 0 0 8 1\n5.0 0 0 8 1\n0.0 0 0 8 1\n")[2]), Instant{4ms});
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("sort the trace")));
}

TEST_F(TracePlayerTest, TheDurationCutsATraceShort) {
  EXPECT_EQ(play("0.0 0 0 8 1\n5.0 0 0 8 1\n", {{"duration", "5ms"}}).size(), 1U);
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("after the duration of 5ms")));
}

TEST_F(TracePlayerTest, SeveralTracesPlaySideBySideAndTakeTheLunsInTurn) {
  const auto first = write_file(folder.path() / "a", "0.0 0 0 8 1\n2.0 0 8 8 1\n");
  const auto second = write_file(folder.path() / "b", "7.0 0 80 8 0\n8.0 0 88 8 0\n");
  Scenario scenario;
  scenario.assign({{"disk", "none"}, {"trace", "from-the-file"}});
  scenario.assign({{"trace", first, "--trace"}, {"trace", second, "--trace"}});
  EXPECT_THAT(simulate(scenario, folder.path() / "out.csv").notes,
              ElementsAre(HasSubstr("several traces share the addresses of LUN 1")));
  EXPECT_THAT(read_file(folder.path() / "out.csv"),
              testing::EndsWith("0,device-0,read,0,4096,0.000,0.000\n"
                                "1,device-0-trace-2,write,40960,4096,0.000,0.000\n"
                                "2,device-0-trace-2,write,45056,4096,1000.000,1000.000\n"
                                "3,device-0,read,4096,4096,2000.000,2000.000\n"));

  scenario.assign({{"luns", "2"}});
  result = simulate(scenario);
  EXPECT_EQ(result.clients.at(1).lun, 2);
  EXPECT_THAT(result.notes, IsEmpty());

  scenario.assign({{"trace", second, "--set"}});
  EXPECT_EQ(simulate(scenario).clients.size(), 1U);
}

TEST_F(TracePlayerTest, TheLunsOfARecordingKeepTheirNumbersAndLinuxsDevicesTakeTurns) {
  const auto luns_of = [this](std::uint32_t major, const std::vector<Assignment>& settings) {
    std::vector<BlktraceEvent> events;
    for (const std::uint32_t minor : {3, 1, 2}) {
      events.push_back({events.size(), BLK_TA_ISSUE, BLK_TC_READ, 0, 512, major << 20 | minor});
    }
    play(blktrace_of(events), settings);
    std::vector<int> luns;
    std::ranges::transform(result.clients, std::back_inserter(luns), &ClientResult::lun);
    return luns;
  };
  EXPECT_THAT(luns_of(0, {{"luns", "3"}}), ElementsAre(3, 1, 2));
  EXPECT_THAT(luns_of(0, {{"luns", "3"}, {"devices", "2,3"}}), ElementsAre(3, 2));
  EXPECT_THAT(luns_of(0, {{"luns", "2"}, {"devices", "1,3"}}), ElementsAre(2, 1));
  EXPECT_THAT(luns_of(0, {{"luns", "3"}, {"devices", "3:1,1:2"}}), ElementsAre(1, 2));
  EXPECT_THAT(luns_of(8, {{"luns", "3"}}), ElementsAre(1, 2, 3));
}

TEST_F(TracePlayerTest, FlushesAndTrimsReachTheDiskAndHaveNoRows) {
  const std::string head = "fio version 3 iolog\n0 f add\n0 f open\n0 f write 0 4096\n";
  const std::vector<Assignment> disk = {{"disk", "cheetah-10k7"},
                                        {"drive.write-cache.enabled", "on"}};
  const auto rows = play(head + "10 f sync 0 0\n20 f trim 8192 4096\n30 f read 0 4096\n", disk);
  EXPECT_THAT(rows,
              testing::ElementsAre(HasSubstr("0,device-0,write"), HasSubstr("1,device-0,read")));

  const ClientResult& client = result.clients.at(0);
  EXPECT_EQ(client.tally.writes.requests(), 1);
  EXPECT_EQ(client.discards.count(), 1);
  EXPECT_EQ(client.flushes.count(), 1);
  // The write went to the drive's cache, and the flush waited for the platters.
  EXPECT_GT(client.flushes.max(), 2 * client.tally.writes.latency.max());
  EXPECT_EQ(result.engine["demand"]["flushes"], 1);
}

}  // namespace
}  // namespace prostore
