#include "tests/support/live.h"

namespace prostore {
namespace {

struct ModelCommand : LiveTest {
  ModelCommand() { write_file(folder / "t", "0.0 0 0 8 1\n1.5 0 8 8 1\n60000.0 0 80000 8 0\n"); }
};

TEST_F(ModelCommand, ComparesFourLayoutsFromOneFingerprint) {
  const Outcome outcome = shell({kProstore, "model", "t", "--windows", "w.csv", "--json"});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  const Json result = Json::parse(outcome.output);
  EXPECT_EQ(result["requests"], 3);
  EXPECT_EQ(result["runs"], 2);
  const Json& layouts = result["layouts"];
  ASSERT_EQ(layouts.size(), 4U);
  EXPECT_EQ(layouts[3]["name"], "e-paraid");
  EXPECT_LT(layouts[2]["energy"]["joules"].get<double>(),
            layouts[1]["energy"]["joules"].get<double>());
  EXPECT_THAT(read_file(folder / "w.csv"), HasSubstr("\nparaid,60.000,1,4096,"));
}

TEST_F(ModelCommand, RefusesWhatItHasNoEquationsForAndNeverWritesOverItsTrace) {
  for (const Words& flags : {Words{"--layout", "fast"}, Words{"--disk", "none"},
                             Words{"--set", "rebuild.rate=1M"}, Words{"--windows", "./t"}}) {
    const Outcome outcome = shell(Words{kProstore, "model", "t"} + flags);
    EXPECT_EQ(outcome.status, 2) << flags[0];
    EXPECT_THAT(outcome.output, IsEmpty());
  }
}

TEST_F(ModelCommand, AnExperimentPutsThePredictionBesideTheRun) {
  const Json result = Json::parse(
      output_of({kProstore, "experiment", "run", fixture("scenario-v4-model.xml"), "--json"}));
  EXPECT_EQ(result["runs"][0]["result"]["model"]["requests"], 500);
  EXPECT_EQ(result["claims"][0]["holds"], true);
}

}  // namespace
}  // namespace prostore
