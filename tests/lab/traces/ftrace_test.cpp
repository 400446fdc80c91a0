#include "tests/support/trace_test.h"

namespace prostore {
namespace {

using Ftrace = TraceTest;
using testing::Contains;

TEST_F(Ftrace, EachToolsTextOfAnIssueAndItsCompletionIsARequest) {
  for (const char* text :
       {"# tracer: nop\n#\n my app-7 [001] ..... 5.000001: block_rq_issue: 0,1 WS 512 () 8 + 1 "
        "[my app]\n <idle>-0 [001] ..s1. 5.000004: block_rq_complete: 0,1 WS () 8 + 1 [0]\n",
        "cpus=2\n dd-7 [001] 5.000001: block_rq_issue:   0,1 W 512 () 8 + 1 be,0,4 [dd]\n"
        " dd-7 [001] 5.000004: block_rq_complete:  0,1 W () 8 + 1 be,0,4 [0]\n",
        " dd 7 [001] 5.000001: block:block_rq_issue: 0,1 W 512 () 8 + 1 [dd]\n"
        "\tffffffff8100 submit_bio ([kernel.kallsyms])\n"
        " swapper 0 [001] 5.000004: block:block_rq_complete: 0,1 W () 8 + 1 [0]\n",
        "# tracer: blk\n dd-7 [001] d..1. 5.000001:   0,1    D   W 8 + 1 [dd]\n"
        " dd-7 [001] d..1. 5.000004:   0,1    C   W 8 + 1 [0]\n"}) {
    EXPECT_THAT(lines_of(read(text)), ElementsAre("0 d1 write 4096+512 in 3000")) << text;
  }
}

TEST_F(Ftrace, OtherEventsAreSkippedAndOneIoCountsOnce) {
  options.with_flushes_and_trims = true;
  EXPECT_THAT(lines_of(read("a-1 [000] 1.000000: sched_wakeup: comm=b pid=2\n"
                            "a-1 [000] 1.000001: block_bio_queue: 0,2 R 8 + 1 [a]\n"
                            "a-1 [000] 1.000002: block_bio_queue: 0,1 R 16 + 1 [a]\n"
                            "a-1 [000] 1.000003: block_rq_insert: 0,1 R 512 () 16 + 1 [a]\n"
                            "a-1 [000] 1.000004: block_rq_issue: 0,1 R 512 () 16 + 1 [a]\n"
                            "CPU:0 [LOST 5 EVENTS]\n"
                            "a-1 [000] 1.000005: block_rq_complete: 0,1 R () 16 + 1 [0]\n"
                            "a-1 [000] 1.000006: block_bio_complete: 0,1 R 16 + 1 [0]\n"
                            "a-1 [000] 1.000007: block_bio_complete: 0,2 R 8 + 1 [0]\n"
                            "a-1 [000] 1.000008: block_rq_issue: 0,1 FF 0 () 0 + 0 [a]\n"
                            "a-1 [000] 1.000009: block_rq_complete: 0,1 FF () "
                            "18446744073709551615 + 0 [0]\n")),
              ElementsAre("0 d2 read 4096+512 in 6000", "3000 d1 read 8192+512 in 1000",
                          "7000 d1 flush 0+0 in 1000"));
  EXPECT_THAT(notes, AllOf(Contains(HasSubstr("skipped 1 line")),
                           Contains(HasSubstr("lost events in 1 place"))));
}

TEST_F(Ftrace, ABrokenEventIsNamed) {
  const std::string start = "a-1 [000] 1.000000: block_rq_issue: ";
  EXPECT_THAT(refusal_of(start + "0,1 R 512 () 16"), HasSubstr("t.csv:1: the event has no SECTOR"));
  EXPECT_THAT(refusal_of(start + "sda R 512 () 16 + 1"), HasSubstr("device \"sda\""));
  EXPECT_THAT(refusal_of(start + "0,1"), HasSubstr("ends early"));
}

}  // namespace
}  // namespace prostore
