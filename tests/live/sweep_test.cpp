#include "lab/experiments/sweep/chart.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

using testing::Pair;
using testing::StartsWith;

const Words kVary{"--vary", "client.a.depth=1,4", "--vary", "seed=1..3"};

struct Sweeps : LiveTest {
  Sweeps() { write_scenario("2s"); }

  void write_scenario(const std::string& duration) const {
    write_file(folder / "s.xml",
               R"(<scenario disk="cheetah-10k7" luns="2" duration=")" + duration +
                   R"("><client name="a"/><client name="b" lun="2"/></scenario>)");
  }
  std::string sweep(const Words& words) const {
    return output_of(Words{kProstore, "sweep"} + words);
  }
  std::string refusal(const Words& words) const {
    const Outcome outcome = shell(Words{kProstore, "sweep"} + words);
    EXPECT_EQ(outcome.status, 2) << outcome.errors;
    EXPECT_THAT(outcome.output, IsEmpty());
    return outcome.errors;
  }
  std::string shard(const std::string& which, const std::string& file,
                    const Words& flags = {}) const {
    sweep(Words{"s.xml", "--shard", which, "--out", file} + kVary + flags);
    return file;
  }
};

Words values_of(const std::string& varied) { return sweep::Space({varied}).axes().front().values; }

TEST(SweepSpace, SpellsRangesListsAndEmptyValues) {
  EXPECT_THAT(values_of("seed=1..3,7"), ElementsAre("1", "2", "3", "7"));
  EXPECT_THAT(values_of("enable=[],flush,[flush,pricing]"),
              ElementsAre("", "flush", "flush,pricing"));
  EXPECT_THAT(values_of("trace=../a.csv,1/../b"), ElementsAre("../a.csv", "1/../b"));
}

TEST(SweepSpace, RefusesWhatIsNoList) {
  for (const char* text :
       {"seed", "seed=", "seed=1,", "seed=1,,2", "seed=3..1", "seed=1..x", "seed=1..2,2",
        "shares=[1,2", "shares=[1]2", "a b=1", "=1", "seed=0..2147483647"}) {
    EXPECT_THAT(error_from([text] { values_of(text); }), HasSubstr("--vary")) << text;
  }
  EXPECT_THAT(error_from([] { sweep::Space({"a=1", "A=2"}); }), HasSubstr("varied twice"));
  EXPECT_THAT(error_from([] { sweep::Space({"a=1..1000", "b=1..1000"}); }), HasSubstr("over"));
}

TEST(SweepSheet, ReadsBackAValueWithCommasAndQuotes) {
  EXPECT_THAT(sweep::fields_of(sweep::make_row(0, {{"a", R"("x",y")"}, {"b", ""}}, {"1.5", ""})),
              ElementsAre("1", R"("x",y")", "", "1.5", ""));
}

TEST(SweepChart, AveragesSeedsAndDrawsASeriesForEachOtherSetting) {
  const sweep::Sheet sheet{{"seed", "size", "disk"},
                           {"requests", "mean_ms"},
                           {"1,1,2K,x,0,1", "2,1,1K,x,0,5", "3,1,1K,y,0,", "4,2,2K,x,0,3",
                            "5,2,1K,x,0,7", "6,2,1K,y,0,9"}};
  const Panel panel = chart(sheet, {}).at(0);
  ASSERT_EQ(panel.series.size(), 2);
  EXPECT_EQ(panel.series[0].name, "disk=x");
  EXPECT_THAT(panel.series[0].points, ElementsAre(Pair(1024, 6), Pair(2048, 2)));
  EXPECT_THAT(panel.series[1].points, ElementsAre(Pair(1024, 9)));
  EXPECT_EQ(chart(sheet, {.x = "disk"}).at(0).style, Panel::Style::kBars);
}

TEST_F(Sweeps, ARowHasWhatSimGivesForItsPoint) {
  const std::string csv = sweep({"s.xml", "--scheduler", "argon", "--vary", "seed=1,2", "--vary",
                                 "shares=[20,80],[50,50]", "--columns", "clients.b.mean_ms"});
  const Json alone = Json::parse(output_of({kProstore, "sim", "s.xml", "--scheduler", "argon",
                                            "--seed", "2", "--shares", "20,80", "--json"}));
  EXPECT_THAT(csv,
              AllOf(StartsWith("point,seed,shares,clients.b.mean_ms\n1,1,\"20,80\","),
                    HasSubstr("\n3,2,\"20,80\"," +
                              to_text(alone["clients"][1]["mean_ms"].get<double>()) + "\n4,")));
}

TEST_F(Sweeps, TheBytesAreTheSameForAnyNumberOfJobs) {
  const std::string csv = sweep(Words{"s.xml", "--jobs", "1"} + kVary);
  EXPECT_THAT(csv, AllOf(HasSubstr(",mean_ms,"), HasSubstr(",clients.b.p99_ms,")));
  EXPECT_EQ(std::ranges::count(csv, '\n'), 7);
  EXPECT_EQ(sweep(Words{"s.xml", "--jobs", "5"} + kVary), csv);
}

TEST_F(Sweeps, PlaysATraceWithoutAScenarioAndLeavesAMissingFigureEmpty) {
  write_file(folder / "t", "0.0 0 0 8 1\n1.5 0 80000 8 0\n");
  EXPECT_THAT(sweep({"--trace", "t", "--vary", "disk=none,nearline-8t", "--columns",
                     "requests,energy.spin_ups"}),
              testing::EndsWith("\n1,\"none\",2,\n2,\"nearline-8t\",2,0\n"));
  EXPECT_THAT(refusal({"--trace", "t", "--vary", "seed=1", "--out", "./t"}), HasSubstr("an input"));
}

TEST_F(Sweeps, AColumnMayBeAFigureThatOnlyARealRunHas) {
  EXPECT_THAT(sweep({"s.xml", "--set", "client.b.read-fraction=0", "--vary",
                     "fault.lost-write.count=0,1", "--columns", "faults.last.lun"}),
              testing::EndsWith("\n1,0,\n2,1,2\n"));
}

// The first point would run for a simulated year.
TEST_F(Sweeps, EverythingIsCheckedBeforeTheFirstPointRuns) {
  write_scenario("8760h");
  const auto with = [this](const Words& words) {
    return refusal(Words{"s.xml", "--jobs", "1", "--vary", "seed=1"} + words);
  };
  EXPECT_THAT(with({"--vary", "luns=2,1"}), HasSubstr("point 2 (seed=1 luns=1)"));
  EXPECT_THAT(with({"--vary", "luns=2,1", "--shard", "1/2"}), HasSubstr("point 2"));
  EXPECT_THAT(with({"--vary", "trace=[],absent"}), HasSubstr("absent"));
  EXPECT_THAT(with({"--vary", "flush.size=1"}), HasSubstr("unknown setting"));
  EXPECT_THAT(with({"--seed", "4"}), HasSubstr("also varied"));
  EXPECT_THAT(with({"--columns", "clients.a.mean"}), HasSubstr("clients.a.mean-ms"));
  EXPECT_THAT(with({"--out", "no/such.csv"}), HasSubstr("cannot write"));
  EXPECT_THAT(with({"--out", "s.xml"}), HasSubstr("an input"));
  EXPECT_THAT(with({"--plot", "p.pdf"}), HasSubstr(".svg or .png"));
  EXPECT_THAT(with({"--plot", "p.svg", "--y", "reads"}), HasSubstr("--y"));
  EXPECT_THAT(with({"--plot", "p.svg", "--shard", "1/2"}), HasSubstr("--merge"));
  EXPECT_THAT(with({"--shard", "0/2"}), HasSubstr("I from 1 to N"));
  EXPECT_THAT(with({"--jobs", "0"}), HasSubstr("out of range"));
  EXPECT_THAT(refusal({"s.xml"}), HasSubstr("nothing to vary"));
}

TEST_F(Sweeps, MergedShardsGiveTheCsvAndPlotOfASingleRunAlsoIfSomeAreEmpty) {
  const std::string whole = sweep(Words{"s.xml", "--plot", "whole.svg"} + kVary);
  Words merge{"--merge", "--plot", "merged.svg"};
  for (int number = 8; number > 0; --number) {
    merge.push_back(shard(to_text(number) + "/8", to_text(number)));
  }
  EXPECT_EQ(sweep(merge), whole);
  EXPECT_THAT(read_file(folder / "whole.svg"), HasSubstr("client.a.depth"));
  EXPECT_EQ(read_file(folder / "merged.svg"), read_file(folder / "whole.svg"));
}

TEST_F(Sweeps, ShardsFromGnuParallelMergeIntoTheSingleRun) {
  if (shell({"sh", "-c", "parallel --version | grep -q 'GNU parallel'"}).status != 0) {
    GTEST_SKIP() << "needs GNU parallel";
  }
  const Words parallel = Words{"env",      "PARALLEL_HOME=" + scratch.string(),
                               "parallel", "--quote",
                               kProstore,  "sweep",
                               "s.xml",    "--shard",
                               "{}/4"} +
                         kVary + Words{":::", "3", "1", "4", "2"};
  write_file(folder / "all", output_of(parallel));
  EXPECT_EQ(output_of({"sh", "-c", R"(cat all | "$0" sweep --merge -)", kProstore}),
            sweep(Words{"s.xml"} + kVary));
}

TEST_F(Sweeps, MergeRefusesMissingRepeatedDamagedAndForeignShards) {
  const auto beside_first = [this](const std::string& file) {
    return refusal({"--merge", "first", file});
  };
  EXPECT_THAT(refusal({"--merge", shard("1/2", "first")}), HasSubstr("missing: 2/2"));
  EXPECT_THAT(beside_first("first"), HasSubstr("shard 1/2 is also at first:1"));
  EXPECT_THAT(beside_first(shard("2/3", "other")), HasSubstr("one of 3 shards"));
  EXPECT_THAT(beside_first(shard("2/2", "other", {"--enable", "flush"})),
              HasSubstr("another sweep"));
  EXPECT_THAT(beside_first("s.xml"), HasSubstr("not a shard"));
  EXPECT_THAT(beside_first("absent"), HasSubstr("cannot read"));
  const std::string second = read_file(folder / shard("2/2", "second"));
  EXPECT_THAT(beside_first(write_file(folder / "cut", second.substr(0, second.size() - 3))),
              HasSubstr("cut short"));
  write_scenario("3s");
  EXPECT_THAT(beside_first(shard("2/2", "other")), HasSubstr("another sweep"));
  EXPECT_THAT(refusal({"--merge"}), HasSubstr("nothing to merge"));
}

TEST_F(Sweeps, MergesShardsOfVersionOne) {
  EXPECT_EQ(sweep({"--merge", fixture("shards-v1.csv")}),
            "point,client.writer.requests,writes\n1,1,1\n2,2,2\n3,3,3\n");
}

}  // namespace
}  // namespace prostore
