// What `prostore agent` does with a LUN needs a kernel initiator, and is tested in tests/guests.
// Its handlers are also tested through `attach --loop`, in page_cache_test.cpp.
#include "tests/support/live.h"

namespace prostore {
namespace {

using testing::ContainsRegex;

struct Agent : LiveTest {
  std::string refusal(const Words& words) const {
    const Outcome outcome = shell(words);
    EXPECT_EQ(outcome.output, "");
    return std::to_string(outcome.status) + " " + outcome.errors;
  }
};

TEST_F(Agent, RefusesWhatIsNotABlockDeviceWithTheRemedy) {
  EXPECT_THAT(refusal({kProstore, "agent", "missing"}),
              ContainsRegex("^2 .*missing: No such file.*lsblk -S"));
  EXPECT_THAT(refusal({kProstore, "agent", write_file(folder / "plain", "")}),
              ContainsRegex("^2 .*plain is not a block device.*lsblk -S"));
  EXPECT_THAT(refusal({kProstore, "agent"}), ContainsRegex("^2 .*DEVICE"));
  EXPECT_THAT(refusal({kProstore, "agent", "plain", "--keep", "lots"}),
              ContainsRegex("^2 .*--keep"));
}

TEST_F(Agent, RefusesADiskWithoutSgIoAndAUserWithoutPrivileges) {
  if (access("/dev/loop-control", W_OK) != 0 || access("/dev/fuse", W_OK) != 0) {
    GTEST_SKIP() << "needs root, the loop driver and /dev/fuse";
  }
  serve({"--size", "16M"});
  Background client(command({kProstore, "attach", url, "mount", "--loop"}));
  std::filesystem::create_symlink(client.await_ready(), folder / "link");
  EXPECT_THAT(refusal({kProstore, "agent", "link"}),
              ContainsRegex("^2 .*link is not a SCSI disk.*SG_IO"));
  EXPECT_THAT(refusal({"setpriv", "--bounding-set=-sys_rawio", "--inh-caps=-sys_rawio", kProstore,
                       "agent", "link"}),
              ContainsRegex("^1 .*need root"));
  EXPECT_EQ(client.stop(), 0);
}

}  // namespace
}  // namespace prostore
