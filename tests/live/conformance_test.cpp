#include <map>

#include "tests/support/direct_io.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

// libiscsi's suite, on prostore and on tgt's own store in the same run. The images are in memory:
// the suite's synced writes would stall a slow disk, and every other test with it.
struct Conformance : LiveTest {
  struct Verdict {
    bool failed = false;
    int skips = 0;
  };
  using Verdicts = std::map<std::string, Verdict>;

  static std::filesystem::path image_in(const FileDescriptor& memory) {
    EXPECT_EQ(ftruncate(memory.get(), (64_MiB).count()), 0);
    return "/proc/" + std::to_string(getpid()) + "/fd/" + std::to_string(memory.get());
  }
  static FileDescriptor make_memory() {
    return FileDescriptor(open("/dev/shm", O_TMPFILE | O_RDWR | O_CLOEXEC, 0600));
  }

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

  Verdicts of_rdwr() const {
    const FileDescriptor memory = make_memory();
    const Background tgtd(
        command({"env", "TGT_IPC_SOCKET=tgtd", "tgtd", "-f", "--iscsi", "portal=127.0.0.1:0"}));
    const Words tgtadm = {"env", "TGT_IPC_SOCKET=tgtd", "tgtadm", "--lld", "iscsi"};
    std::string portals;
    EXPECT_TRUE(eventually([&] {
      return !(portals = shell(tgtadm + Words{"-m", "portal", "-o", "show"}).output).empty();
    }));
    const std::string iqn = "iqn.2026-12.local.prostore:rdwr";
    output_of(tgtadm + Words{"-m", "target", "-o", "new", "-t", "1", "-T", iqn});
    output_of(tgtadm + Words{"-m", "target", "-o", "bind", "-t", "1", "-I", "127.0.0.1"});
    output_of(tgtadm + Words{"-m", "logicalunit", "-o", "new", "-t", "1", "-l", "1", "-b",
                             image_in(memory)});
    return run_suite("iscsi://" + portals.substr(8, portals.find(',') - 8) + "/" + iqn + "/1");
  }

  void expect_no_worse_than_rdwr(const Words& flags) {
    const Verdicts theirs = of_rdwr();
    const Verdicts ours = run_suite(serve(flags));
    EXPECT_GT(theirs.size(), 200);
    ASSERT_EQ(ours.size(), theirs.size());
    for (const auto& [test, verdict] : ours) {
      EXPECT_LE(verdict.failed, theirs.at(test).failed) << test;
      EXPECT_TRUE(verdict.skips == 0 || theirs.at(test).skips > 0) << test;
    }
  }
};

TEST_F(Conformance, FailsAndSkipsNothingThatTgtsOwnStorePassesWithEveryAppOn) {
  expect_no_worse_than_rdwr({"--size", "64M", "--enable", kAllApps});
}

TEST_F(Conformance, LikewiseInFrontOfARealDevice) {
  const FileDescriptor memory = make_memory();
  if (!open_direct(image_in(memory))) {
    GTEST_SKIP() << "needs O_DIRECT in /dev/shm, which came with Linux 6.6";
  }
  expect_no_worse_than_rdwr(
      {"--device", image_in(memory), "--scheduler", "qbox", "--enable", "flush,pricing"});
}

}  // namespace
}  // namespace prostore
