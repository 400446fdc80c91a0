// Signals for the files of a mounted file system.
#include "tests/guests/linux_test.h"

namespace prostore {
namespace {

// Neither file system writes its journal or its tables unasked while a test runs.
const std::string kMakeExt4 = "mkfs.ext4 -q -E nodiscard,lazy_journal_init=1 /dev/sda 512M";
const std::string kMountExt4 = "mount -o noinit_itable,commit=3600,noatime /dev/sda /mnt";
const std::string kMakeXfs =
    "printf '1M,1G\\n,1G\\n' | sfdisk -q --label gpt /dev/sda && "
    "mkfs.xfs -qK -d size=512m /dev/sda2";
const std::string kMountXfs =
    "modprobe xfs && echo 720000 >/proc/sys/fs/xfs/xfssyncd_centisecs && "
    "mount -o noatime /dev/sda2 /mnt";
constexpr Bytes kXfsStart = 1_GiB + 1_MiB;

std::string text_of(Bytes offset) { return std::to_string(offset.count()); }

// The file system's own reads and writes can fall into a PULL, so the target may count a little
// more.
void expect_pull_to_clean(AgentProbe& agent, const Target& target, Bytes partition_start) {
  agent.fill("/mnt/file", 4, 6_MiB);
  agent.await_dirty(6_MiB);
  ASSERT_GE(agent.dirty_in_kernel(), 5_MiB);
  Traffic traffic = agent.signal({"pull", "6M"});
  EXPECT_GE(traffic["pulled"], (6_MiB).count());
  EXPECT_EQ(traffic["written"], 0);
  EXPECT_EQ(target.stats()["signals"]["bytes_pulled"], (6_MiB).count());
  EXPECT_TRUE(eventually([&] { return agent.dirty_in_kernel() < 1_MiB; }));
  EXPECT_TRUE(target.qemu_io(
      {"read -P 4 " + text_of(partition_start + agent.place_of("/mnt/file")) + " 1M"}));
}

// /mnt/file holds threes, and none of it is cached.
void expect_push_to_make_a_hit(AgentProbe& agent, Bytes partition_start) {
  const Bytes place = partition_start + agent.place_of("/mnt/file");
  ASSERT_EQ(agent.cached("/mnt/file"), Bytes{});
  // The agent learns of the mount and of the file in its own time, and skips the file until then.
  EXPECT_TRUE(eventually([&] {
    agent.signal({"push", "1M", text_of(place)});
    return agent.cached("/mnt/file") == 1_MiB;
  }));
  EXPECT_THAT(agent.traffic_of([&] { EXPECT_EQ(agent.read("/mnt/file", 1_MiB), 3); }), IsEmpty());
  EXPECT_GT(agent.traffic_of([&] { agent.read("/mnt/file", 1_MiB, 1_MiB); })["read"], 0);
}

// The agent may have a file open for a moment.
void unmount(Shell& guest) { guest.await("umount /mnt"); }

TEST_F(Linux, APullCleansDirtyPagesOfExt4) {
  guest.run(kMakeExt4 + " && " + kMountExt4 + " && sync");
  agent.start("/dev/sda");
  expect_pull_to_clean(agent, *target, {});
}

TEST_F(Linux, APullCleansDirtyPagesOfXfsOnAPartition) {
  guest.run(kMakeXfs + " && " + kMountXfs + " && sync");
  agent.start("/dev/sda2");
  expect_pull_to_clean(agent, *target, kXfsStart);
}

TEST_F(Linux, APushMakesALaterReadOfExt4AHit) {
  guest.run(kMakeExt4 + " && " + kMountExt4);
  agent.fill("/mnt/file", 3, 2_MiB);
  guest.run("umount /mnt");
  agent.start("/dev/sda");
  guest.run(kMountExt4);
  expect_push_to_make_a_hit(agent, {});
}

TEST_F(Linux, APushMakesALaterReadOfXfsOnAPartitionAHit) {
  guest.run(kMakeXfs + " && " + kMountXfs);
  agent.fill("/mnt/file", 3, 2_MiB);
  guest.run("umount /mnt && " + kMountXfs);
  agent.start("/dev/sda");
  expect_push_to_make_a_hit(agent, kXfsStart);
}

TEST_F(Linux, FlushingDrainsFilesFromBeforeAndAfterTheAgentStarted) {
  guest.run(kMakeExt4 + " && " + kMountExt4 + " && mkdir /mnt/old && sync");
  agent.fill("/mnt/old/early", 3, 2_MiB);
  agent.start("/dev/sda");
  agent.fill("/mnt/late", 4, 6_MiB);
  agent.await_dirty(8_MiB);
  Traffic traffic = agent.flush();
  EXPECT_GE(traffic["pulled"], (8_MiB).count());
  EXPECT_EQ(traffic["written"], 0);
}

TEST_F(Linux, APullOfARangeFindsAFilesScatteredPages) {
  guest.run(kMakeExt4 + " && " + kMountExt4);
  agent.fill("/mnt/file", 3, 1_MiB);
  guest.run("sync");
  agent.start("/dev/sda");
  for (int page = 0; page < 16; page += 4) {
    agent.fill("/mnt/file", 9, 4_KiB, 4_KiB * page);
  }
  agent.await_dirty(16_KiB);
  EXPECT_EQ(agent.signal({"pull", "32K", text_of(agent.place_of("/mnt/file"))}),
            only("pulled", 8_KiB));
}

TEST_F(Linux, TheTargetHearsThatASyncLeftNothingToPull) {
  guest.run(kMakeExt4 + " && " + kMountExt4);
  agent.start("/dev/sda");
  agent.fill("/mnt/file", 3, 1_MiB);
  agent.await_dirty(1_MiB);
  guest.run("sync");
  agent.await_dirty({});
  EXPECT_THAT(agent.flush(), IsEmpty());
}

TEST_F(Linux, ATreeThatIsCopiedDuringPullsIsWhole) {
  const std::string digest = "find . -type f | sort | xargs -d '\\n' cat | md5sum";
  guest.run(kMakeExt4);
  agent.start("/dev/sda");
  target->ctl({"enable", "flush"});
  guest.run(kMountExt4 + " && cp -r /usr/sbin /mnt");
  EXPECT_TRUE(eventually([&] { return agent.dirty_in_kernel() < 1_MiB; }));
  EXPECT_GT(target->stats()["signals"]["bytes_pulled"], (4_MiB).count());
  unmount(guest);
  guest.run("e2fsck -fn /dev/sda && " + kMountExt4);
  EXPECT_EQ(guest.run("(cd /mnt/sbin && " + digest + ")"),
            guest.run("(cd /usr/sbin && " + digest + ")"));
}

}  // namespace
}  // namespace prostore
