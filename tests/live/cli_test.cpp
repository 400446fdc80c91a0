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

}  // namespace
}  // namespace prostore
