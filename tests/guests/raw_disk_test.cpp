// Signals for a disk or a partition that has no file system.
#include "tests/guests/linux_test.h"

namespace prostore {
namespace {

TEST_F(Linux, APullOfARawDiskWritesTheOldestPages) {
  agent.start("/dev/sda");
  agent.fill("/dev/sda", 7, 4_MiB, 5_GiB);
  agent.await_dirty(4_MiB);
  agent.fill("/dev/sda", 8, 4_MiB, 1_GiB);
  agent.await_dirty(8_MiB);
  EXPECT_EQ(agent.signal({"pull", "4M"}), only("pulled", 4_MiB));
  EXPECT_TRUE(target->qemu_io({"read -P 7 5G 4M", "read -P 0 1G 4M"}));
}

TEST_F(Linux, APullOfARangeWritesOnlyThat) {
  agent.start("/dev/sda");
  agent.fill("/dev/sda", 8, 2_MiB);
  agent.await_dirty(2_MiB);
  EXPECT_EQ(agent.signal({"pull", "64K", "1M"}), only("pulled", 64_KiB));
  EXPECT_TRUE(target->qemu_io({"read -P 0 0 1M", "read -P 8 1M 64k", "read -P 0 1088k 960k"}));
}

TEST_F(Linux, APushOfARawDiskMakesALaterReadAHit) {
  ASSERT_TRUE(target->qemu_io({"write -P 5 2G 1M"}));
  agent.start("/dev/sda");
  EXPECT_EQ(agent.signal({"push", "1M", "2G"}), only("pushed", 1_MiB));
  EXPECT_THAT(agent.traffic_of([&] { EXPECT_EQ(agent.read("/dev/sda", 1_MiB, 2_GiB), 5); }),
              IsEmpty());
}

TEST_F(Linux, AnotherClientsWriteDropsPushedPages) {
  agent.start("/dev/sda");
  ASSERT_EQ(agent.signal({"push", "1M", "3G"}), only("pushed", 1_MiB));
  ASSERT_TRUE(target->qemu_io({"write -P 6 3G 1M"}));
  EXPECT_GT(target->stats()["signals"]["drop"], 0);
  EXPECT_TRUE(eventually([&] { return agent.read("/dev/sda", 1_MiB, 3_GiB) == 6; }));
}

TEST_F(Linux, SignalsReachAnOpenPartitionByTheDisksAddresses) {
  guest.run("echo 1M,1G | sfdisk -q --label gpt /dev/sda");
  agent.start("/dev/sda");
  guest.run("exec 7</dev/sda1");
  agent.fill("/dev/sda1", 2, 1_MiB, 600_MiB);
  agent.await_dirty(1_MiB);
  EXPECT_EQ(agent.signal({"pull", "1M", "601M"}), only("pulled", 1_MiB));
  EXPECT_TRUE(target->qemu_io({"read -P 2 601M 1M", "write -P 3 701M 1M"}));
  EXPECT_EQ(agent.signal({"push", "1M", "701M"}), only("pushed", 1_MiB));
  EXPECT_THAT(agent.traffic_of([&] { EXPECT_EQ(agent.read("/dev/sda1", 1_MiB, 700_MiB), 3); }),
              IsEmpty());

  // This fails for as long as the agent holds the partition.
  guest.run("exec 7<&-");
  guest.await("blockdev --rereadpt /dev/sda");
}

// Leaves 16 writes unverified, of which the first is lost. The drive's own cache has no room for
// them all, so the oldest copies go to the agent.
void write_unverified(const Target& target, Shell& guest) {
  target.ctl({"set", "idle.wait", "10min"});
  target.ctl({"enable", "read-after-write"});
  target.ctl({"fault", "lost-write"});
  for (int block = 0; block < 16; ++block) {
    guest.run(R"(head -c 256k /dev/zero | tr '\0' '\7' | dd of=/dev/sda bs=256k iflag=fullblock )"
              "oflag=direct seek=" +
              std::to_string(block));
    ASSERT_TRUE(eventually([&] {
      const Json signals = target.stats()["signals"];
      return signals["answered"] == signals["push"];
    }));
  }
  ASSERT_GE(target.stats()["signals"]["bytes_pushed"], (2_MiB).count());
}

// The disk counts its idle time from a request.
Json verify_all(const Target& target) {
  target.ctl({"set", "idle.wait", "50ms"});
  target.qemu_io({"read 1G 4k"});
  EXPECT_TRUE(eventually([&] { return target.stats()["read_after_write"]["pending"] == 0; }));
  return target.stats()["read_after_write"];
}

TEST_F(Linux, ALostWriteIsRepairedFromTheAgentsCopy) {
  agent.start("/dev/sda");
  write_unverified(*target, guest);
  EXPECT_EQ(verify_all(*target)["repaired"], 1);
  EXPECT_GT(target->stats()["signals"]["pull"], 0);
  EXPECT_TRUE(target->qemu_io({"read -P 7 0 4M"}));
}

TEST_F(Linux, AnAgentThatStopsHandsItsCopiesBack) {
  agent.start("/dev/sda");
  write_unverified(*target, guest);
  EXPECT_EQ(agent.stop(), 0);
  EXPECT_EQ(verify_all(*target)["repaired"], 1);
  EXPECT_TRUE(target->qemu_io({"read -P 7 0 4M"}));
}

}  // namespace
}  // namespace prostore
