#include "tests/support/live.h"

namespace prostore {
namespace {

const std::string kTrace =
    "0,h,0,Write,0,4096,10\n"
    "1000000,h,0,Read,4096,8192,10\n"
    "2000000,h,0,Read,0,512,10\n";

struct Trace : LiveTest {
  Trace() { write_file(folder / "t", kTrace); }

  Json stats_of(const std::string& file) const {
    return Json::parse(output_of({kProstore, "trace", "stats", file, "--json"}));
  }
  // The results of its one job.
  Json fio(const Words& flags) const {
    output_of(Words{"fio", "--name=job", "--output-format=json", "--output=fio.json"} + flags);
    return Json::parse(read_file(folder / "fio.json"))["jobs"][0];
  }
  int convert(const std::string& input, const std::string& output) const {
    return shell({kProstore, "trace", "convert", input, output}).status;
  }
};

TEST_F(Trace, StatsOfACompressedPipeHaveTheContractsKeys) {
  const Json stats =
      Json::parse(output_of({"sh", "-c", "gzip <t | " + kProstore + " trace stats - --json"}));
  EXPECT_EQ(stats["requests"], 3);
  EXPECT_EQ(stats["reads"], 2);
  EXPECT_EQ(stats["writes"], 1);
  EXPECT_EQ(stats["bytes_read"], 8704);
  EXPECT_EQ(stats["bytes_written"], 4096);
  EXPECT_EQ(stats["duration_s"], 0.2);
  EXPECT_EQ(stats["devices"][0]["requests"], 3);
}

TEST_F(Trace, FieldsDescribeATableToEachCommand) {
  write_file(folder / "own", "a 16 0 5 0\nb 8 1 7 4096\n");
  const Words fields{"--fields", "-,size:sectors,op:read=1,time:ms,offset:bytes"};
  for (const Words& words : {Words{"trace", "stats", "own"}, Words{"sim", "--trace", "own"}}) {
    const Json result = Json::parse(output_of(Words{kProstore} + words + fields + Words{"--json"}));
    EXPECT_EQ(result["bytes_read"], 4096);
    EXPECT_EQ(result["bytes_written"], 8192);
  }
  output_of(Words{kProstore, "trace", "convert", "own", "own.csv"} + fields);
  EXPECT_EQ(stats_of("own.csv")["duration_s"], 0.002);
  EXPECT_EQ(shell({kProstore, "trace", "stats", "own", "--fields", "time"}).status, 2);
}

TEST_F(Trace, AnEmptyTraceIsBadInputAndOneOfFlushesPrintsNoNan) {
  write_file(folder / "empty", "");
  EXPECT_EQ(shell({kProstore, "trace", "stats", "empty"}).status, 2);
  write_file(folder / "flush", "fio version 3 iolog\n5 f sync 0 0\n");
  EXPECT_THAT(output_of({kProstore, "trace", "stats", "flush"}),
              AllOf(HasSubstr("0 in 0.000000 s"), testing::Not(HasSubstr("nan"))));
}

TEST_F(Trace, FioReplaysAConvertedTrace) {
  write_file(folder / "disk", std::string(16384, '\0'));
  output_of({kProstore, "trace", "convert", "t", "t.iolog", "--target", "disk"});
  const Json job = fio({"--read_iolog=t.iolog"});
  EXPECT_EQ(job["read"]["io_bytes"], 8704);
  EXPECT_EQ(job["write"]["io_bytes"], 4096);
}

TEST_F(Trace, ReadsWhatFioRecords) {
  const Json job = fio(
      {"--filename=disk", "--size=256k", "--rw=randrw", "--fsync=8", "--write_iolog=real.iolog"});
  const Json stats = stats_of("real.iolog");
  EXPECT_EQ(stats["reads"], job["read"]["total_ios"]);
  EXPECT_EQ(stats["bytes_written"], job["write"]["io_bytes"]);
  EXPECT_GT(stats["flushes"], 0);
}

TEST_F(Trace, ConvertNeverWritesOverItsInput) {
  create_symlink(folder / "t", folder / "link");
  EXPECT_EQ(convert("t", "link"), 2);
  EXPECT_EQ(shell({"sh", "-c", kProstore + " trace convert - t <t"}).status, 2);
  EXPECT_EQ(shell({"sh", "-c", kProstore + " trace convert t - >>t"}).status, 2);
  EXPECT_EQ(read_file(folder / "t"), kTrace);
  write_file(folder / "s.blktrace.0", "");
  EXPECT_THAT(shell({kProstore, "trace", "convert", "s", "s.blktrace.0"}).errors,
              HasSubstr("is the input"));
}

TEST_F(Trace, AConversionThatIsKilledLeavesNoDraft) {
  if (!FileDescriptor(open(scratch.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600))) {
    GTEST_SKIP() << "needs a file system with O_TMPFILE";
  }
  const Pipe pipe = make_pipe();
  Command convert = command({kProstore, "trace", "convert", "-", scratch / "out.csv"});
  convert.input = pipe.read_end.get();
  Background running(convert);
  // More than a pipe and the reader's window hold, so it is writing by the end.
  Command feed = command({"sh", "-c", "yes 0,h,0,Read,0,4096,1 | head -200000"});
  feed.output = pipe.write_end.get();
  ASSERT_EQ(Process(feed).wait(kPatience), 0);
  EXPECT_EQ(running.stop(SIGKILL), 128 + SIGKILL);
  EXPECT_TRUE(is_empty(scratch));
}

TEST_F(Trace, AFailedConversionLeavesTheOldOutputAndNothingElse) {
  write_file(folder / "bad", kTrace + "3000000,h,0,Read,0,8589934592,10\n");
  write_file(scratch / "old", "old");
  EXPECT_EQ(convert("bad", "scratch/old"), 2);
  EXPECT_EQ(convert("bad", "scratch/new"), 2);
  EXPECT_EQ(read_file(scratch / "old"), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch), {}), 1);
  EXPECT_EQ(convert("t", "/dev/full"), 1);
}

}  // namespace
}  // namespace prostore
