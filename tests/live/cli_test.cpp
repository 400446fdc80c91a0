#include "tests/support/live.h"

namespace prostore {
namespace {

using Cli = LiveTest;

TEST_F(Cli, TheDemoPullsOnlyInItsSecondHalfAndCleansUp) {
  const Outcome outcome = shell({kProstore, "demo", "--duration", "6s", "--json"});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  const Json result = Json::parse(outcome.output);
  EXPECT_EQ(result["flush_off"]["pulls"], 0);
  EXPECT_GT(result["flush_on"]["pulls"], 0);
  EXPECT_GT(result["flush_off"]["reads"], 0);
  EXPECT_THAT(outcome.errors, HasSubstr("6 s  flush on"));
  EXPECT_TRUE(is_empty(scratch));
}

TEST_F(Cli, ACopiedProfileIsTheSameDrive) {
  write_file(folder / "copy.xml", output_of({kProstore, "disk", "show", "atlas-10k3", "--xml"}));
  const Json copy = Json::parse(output_of({kProstore, "disk", "show", "copy.xml", "--json"}));
  EXPECT_EQ(copy["values"]["seek.average"].dump(), R"({"value":"4500us","basis":"published"})");
  EXPECT_EQ(copy, Json::parse(output_of({kProstore, "disk", "show", "atlas-10k3", "--json"})));
  EXPECT_THAT(output_of({kProstore, "disk", "list"}), HasSubstr("atlas-10k3"));
}

TEST_F(Cli, HelpDescribesEachTunable) {
  EXPECT_THAT(output_of({kProstore, "serve", "--help"}),
              AllOf(HasSubstr("--memory-limit SIZE"), HasSubstr("flush.pull-size")));
}

TEST_F(Cli, AnUnknownCommandGetsTheKnownOnes) {
  const Outcome outcome = shell({kProstore, "srve"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.errors, HasSubstr("unknown command \"srve\"; choose from serve, ctl"));
}

TEST_F(Cli, AFlagThatIsOverriddenGetsAWarningAndTheLastValueCounts) {
  write_file(folder / "t", "0.0 0 0 8 1\n");
  const Words sim = {"sim", "--trace", "t"};
  const std::string experiment = fixture("scenario-v2.xml");
  for (const auto& [words, warning] : std::vector<std::pair<Words, std::string>>{
           {sim + Words{"--luns", "2", "--luns", "3"},
            R"(--luns is given 2 times, and only the last counts: "3")"},
           {sim + Words{"--set", "idle.wait=1s", "--set", "IDLE.wait=2s"},
            R"(--set: idle.wait is now "2s", in place of the "1s" from --set)"},
           {sim + Words{"--set", "luns=2", "--luns", "3"}, R"(in place of the "3" from --luns)"},
           {{"model", "t", "--disks", "4", "--set", "disks=5"}, R"(disks is now "5")"},
           {{"trace", "stats", "t", "--format", "msr", "--format", "disksim"}, "--format is given"},
           {{"disk", "--json=false", "--json", "list"}, "--json is given"},
           {{"disk", "show", "atlas-10k3", "--plot", "a.svg", "--plot", "b.svg"},
            "--plot is given"},
           {{"sweep", "--trace", "t", "--vary", "seed=1,2", "--shard", "1/2", "--shard", "2/2"},
            "--shard is given"},
           {{"experiment", "run", experiment, "--repeats", "2", "--repeats", "1"},
            R"(repeats is now "1")"}}) {
    const Outcome outcome = shell(Words{kProstore} + words);
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.errors, HasSubstr(warning));
  }
  const Words again = {"--luns", "2", "--luns", "3", "--json", "--json"};
  EXPECT_EQ(Json::parse(output_of(Words{kProstore} + sim + again))["luns"].size(), 3U);
}

TEST_F(Cli, FlagsThatAddUpOrAgreeGetNoWarning) {
  write_file(folder / "t", "0.0 0 0 8 1\n");
  const Outcome outcome = shell({kProstore, "sim", "--trace", "t", "--enable", "flush", "--enable",
                                 "pricing", "--seed", "2", "--seed", "2", "--json", "--json"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.errors, IsEmpty());
}

TEST_F(Cli, ANumberThatIsTooLargeGetsItsLimit) {
  EXPECT_THAT(shell({kProstore, "sim", "--set", "duration=10000000h"}).errors,
              HasSubstr("is too large; give at most 8760h"));
  EXPECT_THAT(shell({kProstore, "sweep", "--vary", "seed=1..99999999999"}).errors,
              HasSubstr("is too large; give at most 2147483647"));
}

}  // namespace
}  // namespace prostore
