#include <map>

#include "tests/support/direct_io.h"
#include "tests/support/plain_tgtd.h"

namespace prostore {
namespace {

// libiscsi's suite, on prostore and on tgt's own store in the same run.
struct Conformance : LiveTest {
  struct Verdict {
    bool failed = false;
    int skips = 0;
  };
  using Verdicts = std::map<std::string, Verdict>;

  Verdicts run_suite(const std::string& target) const {
    std::istringstream log(
        run(command({"iscsi-test-cu", "--dataloss", "--test", "SCSI", target}), kPatience * 4)
            .output);
    Verdicts verdicts;
    std::string suite;
    std::string test;
    for (std::string line; std::getline(log, line);) {
      if (line.starts_with("Suite: ")) {
        suite = line.substr(7);
      } else if (line.starts_with("  Test: ")) {
        test = suite + "." += line.substr(8, line.find(' ', 8) - 8);
      }
      if (!test.empty()) {
        verdicts[test].failed = verdicts[test].failed || line.ends_with("FAILED");
        verdicts[test].skips += line.find("[SKIPPED]") == std::string::npos ? 0 : 1;
      }
    }
    return verdicts;
  }

  void expect_no_worse(const Verdicts& theirs, const Words& flags) {
    const Verdicts ours = run_suite(serve(flags));
    server->stop();
    ASSERT_EQ(ours.size(), theirs.size());
    for (const auto& [test, verdict] : ours) {
      EXPECT_LE(verdict.failed, theirs.at(test).failed) << test << " with " << flags[0];
      EXPECT_TRUE(verdict.skips == 0 || theirs.at(test).skips > 0) << test << " with " << flags[0];
    }
  }
};

// One test, so that the baseline runs once.
TEST_F(Conformance, FailsAndSkipsNothingThatTgtsOwnStorePassesWithEveryAppOnOrOnARealDevice) {
  const Verdicts theirs = run_suite(PlainTgtd().url());
  EXPECT_GT(theirs.size(), 200);
  expect_no_worse(theirs, {"--size", "64M", "--enable", kAllApps});

  const MemoryImage image(64_MiB);
  if (!open_direct(image.path())) {
    GTEST_SKIP() << "the real device needs O_DIRECT in /dev/shm, which came with Linux 6.6";
  }
  expect_no_worse(theirs,
                  {"--device", image.path(), "--scheduler", "qbox", "--enable", "flush,pricing"});
}

}  // namespace
}  // namespace prostore
