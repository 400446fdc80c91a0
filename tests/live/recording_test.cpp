// A target's recording, as prostore and the tools of blktrace's format read it.

#include "tests/support/live.h"

namespace prostore {
namespace {

using testing::ContainsRegex;
using testing::Not;

struct Recordings : LiveTest {
  // LUNs 3, 1 and 2 each get a write, a flush and a read, in that order.
  void record_three_luns(const std::string& name) {
    const Words urls = {serve({"--disk", "none", "--luns", "3", "--size", "16M", "--record", name}),
                        server->await_ready(), server->await_ready()};
    for (const int lun : {3, 1, 2}) {
      EXPECT_TRUE(qemu_io(urls[lun - 1], {"write 8k 4k", "flush", "read 1M 8k"}));
    }
    EXPECT_EQ(server->stop(), 0);
  }
  Json totals_of(const std::string& name) const {
    return Json::parse(output_of({kProstore, "trace", "stats", name, "--json"}));
  }
  std::vector<int> luns_in_sim(const std::string& name) const {
    const Json result =
        Json::parse(output_of({kProstore, "sim", "--trace", name, "--luns", "3", "--json"}));
    std::vector<int> luns;
    for (const Json& client : result["clients"]) {
      luns.push_back(client["lun"]);
    }
    return luns;
  }
};

TEST_F(Recordings, ItsLunsKeepTheirNumbersInASimulation) {
  record_three_luns("seen");
  EXPECT_THAT(luns_in_sim("seen"), ElementsAre(3, 1, 2));
}

TEST_F(Recordings, BlkparseFindsItByItsNameAndSkipsNothing) {
  for (const std::string name : {"seen", "a.blktrace", "b.blktrace.0", "c.blktrace.bin"}) {
    record_three_luns(name);
    const std::string text = output_of({"blkparse", "-i", name});
    EXPECT_THAT(text,
                AllOf(ContainsRegex("0,3 .* Q +W[A-Z]* 16 \\+ 8"), HasSubstr("Skips: 0 forward")))
        << name;
    write_file(folder / "text", text);
    EXPECT_EQ(totals_of("text")["devices"], totals_of(name)["devices"]);
  }
  // From a pipe, it checks the sequence numbers of each device.
  EXPECT_THAT(output_of({"sh", "-c", "blkparse -i - <seen"}),
              AllOf(HasSubstr("Skips: 0 forward"), Not(ContainsRegex("Skips: [1-9]"))));
}

TEST_F(Recordings, AFileThatHasTheNameOfTheLinkIsLeftAlone) {
  write_file(folder / "seen.blktrace.0", "another trace");
  record_three_luns("seen");
  EXPECT_EQ(read_file(folder / "seen.blktrace.0"), "another trace");
  EXPECT_EQ(totals_of("seen")["writes"], 3);
}

TEST_F(Recordings, BttTimesEachRequest) {
  record_three_luns("seen");
  const std::string requests = totals_of("seen")["requests"].dump();
  EXPECT_THAT(output_of({"btt", "-i", "seen"}),
              AllOf(ContainsRegex("\nD2C[ .0-9]+ " + requests + "\n"),
                    ContainsRegex("\nQ2C[ .0-9]+ " + requests + "\n")));
}

TEST_F(Recordings, FioReplaysEachRequest) {
  record_three_luns("seen");
  output_of({"truncate", "-s", "16M", "image"});
  output_of({"fio", "--name=replay", "--read_iolog=seen", "--replay_redirect=image",
             "--replay_no_stall=1", "--output-format=json", "--output=fio.json"});
  const std::string report = read_file(folder / "fio.json");
  const Json job = Json::parse(report.substr(report.find('{')))["jobs"][0];
  EXPECT_EQ(job["write"]["io_bytes"], 3 * 4096);
  EXPECT_EQ(job["read"]["io_bytes"], totals_of("seen")["bytes_read"]);
}

// LUN 3 has a write, a read, a trim and a flush, LUN 1 has a write, and LUN 2 has only a flush.
TEST_F(Recordings, TheSecondVersionStillOpens) {
  const Json totals = totals_of(fixture("recording-v2.blktrace"));
  EXPECT_EQ(totals["bytes_written"], 8192);
  EXPECT_EQ(totals["bytes_read"], 8192);
  EXPECT_EQ(totals["trims"], 1);
  EXPECT_EQ(totals["flushes"], 2);
  // LUN 2 has no reads or writes.
  EXPECT_THAT(luns_in_sim(fixture("recording-v2.blktrace")), ElementsAre(3, 1, 2));
}

}  // namespace
}  // namespace prostore
