#include "os/memory_group.h"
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

TEST_F(Sim, PlaysEachTraceThatIsGivenAndWritesOverNone) {
  write_file(folder / "a", "0.0 0 0 8 1\n");
  write_file(folder / "b", "0.0 0 0 8 0\n1.0 0 8 8 0\n");
  const Words both = {kProstore, "sim", "--trace", "a", "--trace", "b", "--luns", "2"};
  const Outcome outcome = shell(both + Words{"--json"});
  EXPECT_THAT(outcome.errors, IsEmpty());
  EXPECT_EQ(Json::parse(outcome.output)["reads"], 1);
  EXPECT_EQ(Json::parse(outcome.output)["writes"], 2);
  EXPECT_EQ(shell(both + Words{"--requests", "b"}).status, 2);
  EXPECT_THAT(shell({kProstore, "sim", "--trace", "-", "--trace", "-"}).errors,
              HasSubstr("a pipe can be read only once"));
}

struct SimInLittleMemory : LiveTest {
  void SetUp() override {
#ifdef __SANITIZE_ADDRESS__
    GTEST_SKIP() << "the sanitizer takes more than the limit";
#endif
  }

  Outcome sim(Bytes memory, const Words& words) const {
    return shell(
        Words{"prlimit", "--data=" + std::to_string(memory.count()), kProstore, "sim", "--json"} +
        words);
  }
  // The client writes much faster than its cache can write back.
  std::string greedy_client() const {
    return write_file(folder / "s.xml", R"(<scenario duration="1h"><client cache="1T"
        pattern="sequential" read-fraction="0" request-size="1M"/></scenario>)");
  }
};

TEST_F(SimInLittleMemory, AWriteLargerThanTheMemoryRunsUnderReadAfterWrite) {
  write_file(folder / "t", "0,h,0,Write,0,1073741824,1\n");
  const Outcome outcome = sim(256_MiB, {"--trace", "t", "--enable", "read-after-write"});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  const Json bytes = Json::parse(outcome.output)["read_after_write"];
  EXPECT_EQ(bytes["bytes_pending"].get<int>() + bytes["bytes_dropped"].get<int>(), 1 << 30);
}

TEST_F(SimInLittleMemory, ACacheTakesFarLessThanItHolds) {
  const Outcome outcome = sim(256_MiB, {greedy_client(), "--duration", "600ms"});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  EXPECT_GT(Json::parse(outcome.output)["clients"][0]["cache"]["unwritten_bytes"], 400'000'000);
}

TEST_F(SimInLittleMemory, ACacheThatOutgrowsItIsRefusedByName) {
  for (const Words& flags : {Words{}, Words{"--timeline", "/dev/null"}}) {
    const Outcome outcome = sim(32_MiB, Words{greedy_client()} + flags);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, HasSubstr("lower cache, which is up to 1TiB for 1 client"));
  }
}

TEST_F(SimInLittleMemory, ItIsRefusedBeforeItsCgroupKillsIt) {
  std::optional<MemoryGroup> group;
  const std::string lack = error_from<Failure>([&group] { group.emplace(64_MiB); });
  if (!group || read_file("/proc/swaps").find("\n/") != std::string::npos) {
    GTEST_SKIP() << "needs a memory cgroup, and no swap: " << lack;
  }
  const Outcome outcome = shell({"sh", "-c", R"(echo $$ >"$0/cgroup.procs" && exec "$@")",
                                 group->path(), kProstore, "sim", greedy_client()});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.errors, HasSubstr("lower cache"));
}

}  // namespace
}  // namespace prostore
