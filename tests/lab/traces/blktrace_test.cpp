#include "lab/traces/time_sorter.h"
#include "tests/support/trace_test.h"

namespace prostore {
namespace {

using Blktrace = TraceTest;
using Blkparse = TraceTest;
using testing::Contains;

constexpr std::uint32_t kQ = BLK_TA_QUEUE;
constexpr std::uint32_t kD = BLK_TA_ISSUE;
constexpr std::uint32_t kC = BLK_TA_COMPLETE;
constexpr std::uint32_t kRead = BLK_TC_READ;
constexpr std::uint32_t kWrite = BLK_TC_WRITE;

TEST_F(Blktrace, AnIssueIsARequestAndItsCompletionMeasuresItInEitherByteOrder) {
  for (const bool big_endian : {false, true}) {
    const std::string file = blktrace_of({{0, BLK_TN_MESSAGE, 0, 0, 0, 1, "a message"},
                                          {5, kQ, kRead, 8, 4096},
                                          {10, kD, kRead, 8, 4096},
                                          {11, kD | __BLK_TA_CGROUP, kWrite, 1, 512, 1, "cgroupid"},
                                          {30, kC, kWrite, 1, 512},
                                          {50, kC, kRead, 8, 4096}},
                                         big_endian);
    EXPECT_THAT(lines_of(read(file)),
                ElementsAre("0 d1 read 4096+4096 in 40", "1 d1 write 512+512 in 19"));
    EXPECT_THAT(notes, IsEmpty());
  }
}

TEST_F(Blktrace, FlushesAndTrimsComeOnlyIfAskedForAndAFlushKeepsItsWrite) {
  const std::string file = blktrace_of({{0, kD, BLK_TC_FLUSH},
                                        {3, kC, BLK_TC_FLUSH, ~0ULL},
                                        {4, kD, BLK_TC_FLUSH | kWrite, 8, 512},
                                        {6, kC, kWrite, 8, 512},
                                        {7, kD, BLK_TC_DISCARD | kWrite, 16, 3U << 30}});
  EXPECT_THAT(lines_of(read(file)), ElementsAre("0 d1 write 4096+512 in 2"));
  EXPECT_THAT(notes, Contains(HasSubstr("left out 2 flushes and 1 trim")));

  options.with_flushes_and_trims = true;
  EXPECT_THAT(lines_of(read(file)),
              ElementsAre("0 d1 flush 0+0 in 3", "4 d1 flush 0+0", "4 d1 write 4096+512 in 2",
                          "7 d1 trim 8192+3221225472"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("no completion for 1 request")));
}

TEST_F(Blktrace, AFlushThatIsQueuedAndIssuedCountsOnceOnADeviceWithNothingElse) {
  options.with_flushes_and_trims = true;
  EXPECT_THAT(lines_of(read(blktrace_of(
                  {{0, kQ, BLK_TC_FLUSH}, {0, kD, BLK_TC_FLUSH}, {3, kC, BLK_TC_FLUSH}}))),
              ElementsAre("0 d1 flush 0+0 in 3"));
}

TEST_F(Blktrace, ThePrefixMergesTheFilesOfAllCpusAndOneFileIsReadAlone) {
  write_file(folder.path() / "sda.blktrace.0",
             blktrace_of({{10, kD, kRead, 0, 512}, {40, kC, kRead, 8, 512}}));
  write_file(folder.path() / "sda.blktrace.1", "");
  write_file(folder.path() / "sda.blktrace.10",
             blktrace_of({{20, kD, kRead, 8, 512}, {30, kC, kRead, 0, 512}}));
  for (const char* prefix : {"sda", "sda.blktrace", "sda.blktrace."}) {
    EXPECT_THAT(lines_of(read_path(folder.path() / prefix)),
                ElementsAre("0 d1 read 0+512 in 20", "10 d1 read 4096+512 in 20"));
  }
  EXPECT_THAT(lines_of(read_path(folder.path() / "sda.blktrace.0")),
              ElementsAre("0 d1 read 0+512"));
  EXPECT_THAT(notes, Contains(HasSubstr("one CPU out of 3; to merge them, name ")));
}

TEST_F(Blktrace, DevicesStayApart) {
  EXPECT_THAT(lines_of(read(blktrace_of({{0, kD, kRead, 0, 512, 8 << 20},
                                         {1, kD, kRead, 0, 512, 2},
                                         {5, kC, kRead, 0, 512, 2}}))),
              ElementsAre("0 d8388608 read 0+512", "1 d2 read 0+512 in 4"));
  EXPECT_THAT(notes, Contains(HasSubstr("8,0 is device 8388608")));
}

TEST_F(Blktrace, ARequeuedRequestCountsOnceAndAPassedCommandIsNoted) {
  EXPECT_THAT(lines_of(read(blktrace_of({{0, kD, kRead, 0, 512},
                                         {1, BLK_TA_REQUEUE, kRead, 0, 512},
                                         {2, kD, kRead | BLK_TC_PC, 0, 36},
                                         {3, kD, kRead, 0, 512},
                                         {9, kC, kRead, 0, 512}}))),
              ElementsAre("0 d1 read 0+512 in 9"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("left out 1 command"), HasSubstr("1 requeued")));
}

TEST_F(Blktrace, ALostCompletionDoesNotTakeALaterOne) {
  constexpr std::uint64_t kMinute = 60'000'000'000;
  EXPECT_THAT(lines_of(read(blktrace_of({{0, kD, kRead, 0, 512},
                                         {kMinute, kD, kRead, 0, 512},
                                         {kMinute + 7, kC, kRead, 0, 512}}))),
              ElementsAre("0 d1 read 0+512", "60000000000 d1 read 0+512 in 7"));
}

TEST_F(Blktrace, RequestsWithoutCompletionsDoNotPileUp) {
  write_file(path, blktrace_of({3 * kTraceWindow + 10, {0, kD, kRead, 0, 512}}) + "broken");
  EXPECT_EQ(TraceReader::open(path, options)->next()->measured, std::nullopt);
}

TEST_F(Blktrace, ADeviceThatNeverIssuesIsReadFromItsQueue) {
  EXPECT_THAT(lines_of(read(blktrace_of({{0, kQ, kWrite, 0, 512}, {9, kC, kWrite, 0, 512}}))),
              ElementsAre("0 d1 write 0+512 in 9"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("from Q events")));
}

TEST_F(Blktrace, DamageIsNamedByItsPlace) {
  const std::string one = blktrace_of({{0, kD, kRead, 0, 512}});
  EXPECT_THAT(refusal_of(one + one.substr(0, 20)), HasSubstr("`head -c 48`"));
  EXPECT_THAT(refusal_of(one + std::string(48, 'x')), HasSubstr("at byte 48: no blktrace record"));
  EXPECT_THAT(refusal_of("\x08" + one.substr(1)), HasSubstr("version 8"));
  EXPECT_THAT(refusal_of(blktrace_of({{0, kD, kRead, ~0ULL, 512}})), HasSubstr("beyond any disk"));
  EXPECT_THAT(refusal_of(blktrace_of({{0, kD, kRead | BLK_TC_PC, 0, 36}})),
              HasSubstr("no requests; left out 1 command"));
}

TEST_F(Blktrace, CompletionsAreRequestsOnlyIfThereIsNothingElse) {
  const std::string completions = blktrace_of({{1, kC, kRead, 0, 512}, {5, kC, kWrite, 8, 512}});
  EXPECT_THAT(lines_of(read(completions)), ElementsAre("0 d1 read 0+512", "4 d1 write 4096+512"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("took 2 requests from C events")));
  EXPECT_THAT(lines_of(read(completions + blktrace_of({{9, kD, kRead, 16, 512}}))),
              ElementsAre("0 d1 read 8192+512"));
  EXPECT_THAT(notes, Contains(HasSubstr("left out 2 completions")));
}

TEST_F(Blkparse, SortsEventsAndUnwrapsATimeBeforeZero) {
  EXPECT_THAT(
      lines_of(read("Input file sda.blktrace.0 added\n"
                    "0,1 0 2 0.000000300 0 C R 8 + 8 [0]\n"
                    "0,1 0 3 0.000000200 7 D WS 16 + 1 [a b]\n"
                    "0,1 0 0 0.000000250 0 m N bfq insert\n"
                    "0,1 1 1 1266874889.709551516 7 D RA 8 + 8 ( 120) [x]\n"
                    "CPU0 (0,1):\n Reads Queued: 0, 0KiB\n\nSkips: 0 forward (0 - 0.0%)\n")),
      ElementsAre("0 d1 read 4096+4096 in 400", "300 d1 write 8192+512"));
  EXPECT_THAT(notes, AllOf(Contains(HasSubstr("3 lines of blkparse's summary")),
                           Contains(HasSubstr("1 time near 1266874889.7"))));
}

TEST_F(Blkparse, TellsAFlushFromFuaAndFromAPassedCommand) {
  options.with_flushes_and_trims = true;
  EXPECT_THAT(lines_of(read("0,1 0 1 0.000000000 7 D FN [kworker]\n"
                            "0,1 0 2 0.000000002 0 C FN 0 [0]\n"
                            "0,1 0 3 0.000000003 7 D WFS 8 + 1 [x]\n"
                            "0,1 0 4 0.000000004 7 D FWS 9 + 1 [x]\n"
                            "0,1 0 5 0.000000005 7 D DS 16 + 8 [x]\n"
                            "0,1 0 6 0.000000006 7 D R 36 (12 00 ..) [x]\n")),
              ElementsAre("0 d1 flush 0+0 in 2", "3 d1 write 4096+512", "4 d1 flush 0+0",
                          "4 d1 write 4608+512", "5 d1 trim 8192+4096"));
}

TEST_F(Blkparse, ABrokenLineIsNamedAndSoIsAFileWithoutRequests) {
  const std::string first = "8,0 0 1 0.0 7 D R 8 + 8 [x]\n";
  EXPECT_THAT(refusal_of(first + "8,0 0 1 0.1 7 D R 8 +"), HasSubstr("t.csv:2: the event has no"));
  EXPECT_THAT(refusal_of(first + "8,0 0 1 0.1"), HasSubstr("is not an event"));
  EXPECT_THAT(refusal_of(first + "8,0 0 1 0.1 7 D R x + 8"), HasSubstr("t.csv:2: sector"));
  EXPECT_THAT(refusal_of("8,0 0 1 0.0 7 I R 8 + 8 [x]\n"), HasSubstr("no requests"));
}

TEST_F(Blkparse, CompletionsAloneAreRead) {
  EXPECT_THAT(lines_of(read("0,1 0 1 0.0 0 C WS 8 + 1 [0]\n0,1 0 2 0.5 0 C R 16 + 2 [0]\n")),
              ElementsAre("0 d1 write 4096+512", "500000000 d1 read 8192+1024"));
}

TEST_F(Blkparse, SkipsTheStatisticsOfEachProgram) {
  for (const char* program : {"dd (42)", "my app (42, ...)"}) {
    EXPECT_THAT(lines_of(read(fmt::format(
                    "0,1 0 1 0.0 42 D R 8 + 1 [dd]\n{}\n Reads Queued: 1, 4KiB\n\nCPU0 (sda):\n",
                    program))),
                ElementsAre("0 d1 read 4096+512"));
  }
}

TEST_F(Blkparse, ARemarkMayBeTornAnywhereByTheFirstEvent) {
  const std::string remark = "Input file nvme0n1.blktrace.1 added";
  for (std::size_t cut = 1; cut <= remark.size(); ++cut) {
    EXPECT_THAT(lines_of(read(fmt::format("Input file nvme0n1.blktrace.0 added\n"
                                          "{}259,0    0 1 0.000000000 7 D R 8 + 1 [x]\n"
                                          "259,0    1 1 0.000000002 7 D R 9 + 1 [x]\n"
                                          "{}\nInput file nvme0n1.blktrace.2 added\n",
                                          remark.substr(0, cut), remark.substr(cut)))),
                ElementsAre("0 d271581184 read 4096+512", "2 d271581184 read 4608+512"))
        << cut;
  }
}

TEST_F(Blkparse, CountsAreBytesIfOnlyThenNeighboursMeet) {
  const auto two_writes = [](int second) {
    return fmt::format("0,1 0 1 0.0 7 D W 64 + 4096 [x]\n0,1 0 2 0.1 7 D W {} + 4096 [x]\n",
                       second);
  };
  EXPECT_EQ(read(two_writes(64 + 8))[1].size, 4_KiB);
  EXPECT_THAT(notes, Contains(HasSubstr("read its counts as bytes")));
  EXPECT_EQ(read(two_writes(64 + 4096))[1].size, 2_MiB);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("no completion")));
  EXPECT_EQ(read(two_writes(90'000))[1].size, 2_MiB);
  EXPECT_THAT(notes, Contains(HasSubstr("if they are bytes")));
  options.format = "blkparse";
  EXPECT_EQ(read(two_writes(64 + 8))[1].size, 2_MiB);
}

}  // namespace
}  // namespace prostore
