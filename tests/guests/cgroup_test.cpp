// The guest has version 2 of cgroups, whichever this machine has.
#include "tests/guests/rig/guests.h"

namespace prostore {
namespace {

TEST(CgroupVersionTwo, BoundsAProgramsPageCacheAndIsRemovedAfterwards) {
  const Target unused({"--size", "1G"});
  LinuxGuest machine(unused, Init::kSystemd);
  Shell& guest = machine.shell();
  guest.await("modprobe -a loop fuse && grep -q memory /sys/fs/cgroup/cgroup.subtree_control");

  const Json result = Json::parse(guest.run(
      "prostore experiment run command --live --json --disk none --size 128M --repeats 1 "
      "--only none --set program.cache=1M --memory 8M --prepare 'head -c 12M /dev/zero >big' "
      "--command 'cat big big >/dev/null; cat /proc/self/cgroup' 2>/tmp/log"));
  const Json& program = result["runs"][0]["result"]["program"];
  EXPECT_THAT(program["output"], testing::ContainsRegex("^0::/.*prostore"));
  EXPECT_GT(program["disk"]["bytes_read"], (16_MiB).count());
  EXPECT_EQ(guest.run("find /sys/fs/cgroup -name 'prostore.*'; losetup --all"), "");
}

}  // namespace
}  // namespace prostore
