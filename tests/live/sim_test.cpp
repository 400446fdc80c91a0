#include "tests/support/live.h"

namespace prostore {
namespace {

using Sim = LiveTest;

TEST_F(Sim, PlaysATraceFromAPipe) {
  write_file(folder / "t", "0.0 0 0 8 1\n1.5 1 80000 8 0\n");
  const Outcome outcome =
      shell({"sh", "-c", "cat t | " + kProstore + " sim --trace - --requests out.csv --json"});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  const Json result = Json::parse(outcome.output);
  EXPECT_EQ(result["requests"], 2);
  EXPECT_GT(result["mean_ms"], 0);
  EXPECT_THAT(outcome.errors, HasSubstr("standard input: its 2 devices"));
  EXPECT_THAT(read_file(folder / "out.csv"),
              HasSubstr("\n1,device-1,write,40960000,4096,1500.000,"));
}

TEST_F(Sim, PrintsARowForEachClient) {
  EXPECT_THAT(output_of({kProstore, "sim", fixture("scenario-v1.xml"), "--disk", "atlas-10k3"}),
              AllOf(HasSubstr("p99"), HasSubstr("\nclosed "), HasSubstr("\natlas-10k3 was busy")));
}

TEST_F(Sim, ABadTraceIsBadInputAndPrintsNoResult) {
  write_file(folder / "t", "0.0 0 0 8 1\n1.5 0 x 8 0\n");
  const Outcome outcome = shell({kProstore, "sim", "--trace", "t", "--json"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.errors, HasSubstr("t:2: sector \"x\" is not a number"));
  EXPECT_THAT(outcome.output, IsEmpty());
}

TEST_F(Sim, NeverWritesOverItsTrace) {
  write_file(folder / "t", "0.0 0 0 8 1\n");
  EXPECT_EQ(shell({kProstore, "sim", "--trace", "t", "--requests", "./t"}).status, 2);
  EXPECT_EQ(read_file(folder / "t"), "0.0 0 0 8 1\n");
}

TEST_F(Sim, AFullDiskForTheRequestsIsAFailure) {
  EXPECT_EQ(shell({kProstore, "sim", fixture("scenario-v1.xml"), "--requests", "/dev/full"}).status,
            1);
}

}  // namespace
}  // namespace prostore
