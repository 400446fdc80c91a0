#include "tests/support/trace_test.h"

namespace prostore {
namespace {

using IologTest = TraceTest;

TEST_F(IologTest, VersionTwoAddsUpItsWaits) {
  options.with_flushes_and_trims = true;
  EXPECT_THAT(lines_of(read("fio version 2 iolog\n/a add\n/b c add\n/a open\n/b c write 512 1024\n"
                            "/a wait 50 0\n/a trim 0 8589934592\n/a wait 1000 0\n/a sync 512 0\n"
                            "/a datasync 0 0\n/a close\n")),
              ElementsAre("0 d1 write 512+1024", "50000 d0 trim 0+8589934592",
                          "1050000 d0 flush 0+0", "1050000 d0 flush 0+0"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("its 2 files are devices 0 and up")));
}

TEST_F(IologTest, SaysWhenItHasNoTimes) {
  read("fio version 2 iolog\n/a read 0 512\n");
  EXPECT_THAT(notes, ElementsAre(HasSubstr("no times")));
}

TEST_F(IologTest, AnAppendedRunFollowsTheOneAbove) {
  const std::string run = "fio version 3 iolog\n3 /a add\n10 /a read 0 512\n25 /a READ 512 512\n";
  EXPECT_THAT(lines_of(read(run + run)),
              ElementsAre("0 d0 read 0+512", "15000 d0 read 512+512", "25000 d0 read 0+512",
                          "40000 d0 read 512+512"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("1 more log")));
}

TEST_F(IologTest, RefusesWhatFioWouldSkip) {
  const std::string header = "fio version 3 iolog\n";
  EXPECT_THAT(refusal_of(header + "1 /a raed 0 512\n"), HasSubstr("t.csv:2: action"));
  EXPECT_THAT(refusal_of(header + "1 /a wait 5 0\n"), HasSubstr("t.csv:2: action"));
  EXPECT_THAT(refusal_of(header + "/a read 0 512\n"), HasSubstr("is not TIME FILE ACTION"));
  EXPECT_THAT(refusal_of(header + "1 /a add\n"), HasSubstr("no requests"));
  EXPECT_THAT(refusal_of("fio version 4 iolog\n"), HasSubstr("expected 2 or 3"));
  options.format = "fio";
  EXPECT_THAT(refusal_of("1 /a read 0 512\n"), HasSubstr("does not start an iolog"));
}

TEST_F(IologTest, JobsThatShareALogAreToldToHaveOneEach) {
  const std::string run = "fio version 3 iolog\n10 /a read 0 512\n";
  const auto remedy = AllOf(HasSubstr("numjobs"), HasSubstr("its own write_iolog"));
  read(run + run);
  EXPECT_THAT(notes, ElementsAre(remedy));
  EXPECT_THAT(refusal_of(run + "20 /a read 51" + run), AllOf(HasSubstr("t.csv:3: "), remedy));
  EXPECT_THAT(refusal_of(run + run + "ad 0 512\n"), remedy);
}

}  // namespace
}  // namespace prostore
