// The agent's life beside the kernel's iSCSI session, and what it refuses.
#include "tests/guests/linux_test.h"

namespace prostore {
namespace {

using testing::ContainsRegex;

std::string refusal(Shell& guest, const std::string& command) {
  const Answer answer = guest.attempt(command);
  return std::to_string(answer.status) + " " + answer.output;
}

TEST_F(Linux, SignalsGoOnAfterTheTargetRestarts) {
  agent.start("/dev/sda");
  target->restart();
  agent.await_poll();
  EXPECT_EQ(agent.signal({"push", "64K", "6G"}), only("pushed", 64_KiB));
  EXPECT_EQ(agent.stop(), 0);
}

TEST_F(Linux, SignalsGoOnAfterALunReset) {
  agent.start("/dev/sda");
  guest.run("sg_reset --no-esc -d /dev/sda");
  // A signal can be lost with the poll that the reset ended.
  EXPECT_TRUE(eventually([&] {
    target->ctl({"push", "64K", "5G"});
    std::this_thread::sleep_for(2s);
    return target->stats()["signals"]["bytes_pushed"] > 0;
  }));
}

TEST_F(Linux, AHeldPollLetsTheQueueBeFrozen) {
  agent.start("/dev/sda");
  guest.run("for name in none mq-deadline; do echo $name >/sys/block/sda/queue/scheduler; done");
  EXPECT_EQ(agent.signal({"push", "64K", "5G"}), only("pushed", 64_KiB));
  EXPECT_EQ(guest.run("cat /sys/block/sda/device/iotmo_cnt"), "0x0");
}

TEST_F(Linux, ALogoutEndsTheAgentWithTheRemedy) {
  agent.start("/dev/sda");
  guest.run(kNode + " --logout");
  EXPECT_EQ(guest.attempt("wait $agent").status, 1);
  EXPECT_THAT(guest.run("cat /tmp/agent.log"), HasSubstr("/dev/sda has gone; log in again"));
}

TEST_F(Linux, ASecondAgentIsRefusedByAnyName) {
  guest.run("ln -sf /dev/sda /tmp/link");
  agent.start("/tmp/link");
  EXPECT_THAT(refusal(guest, "prostore agent /dev/sda"), ContainsRegex("^1 .*an agent already"));
}

TEST_F(Linux, AnotherMakersDiskIsRefused) {
  guest.run("modprobe scsi_debug");
  guest.await("blockdev --getsize64 /dev/sdb");
  EXPECT_THAT(refusal(guest, "prostore agent /dev/sdb"), ContainsRegex("^2 .*not a prostore disk"));
  guest.await("modprobe -r scsi_debug");
}

TEST_F(Linux, AUserWithoutPrivilegesIsRefused) {
  EXPECT_THAT(refusal(guest, "setpriv --reuid 1000 prostore agent /dev/sda"),
              ContainsRegex("^1 .*need root"));
}

TEST_F(Linux, AQueueWithNoRoomBesideThePollsIsRefused) {
  guest.run("echo 1 >/sys/block/sda/device/queue_depth");
  EXPECT_THAT(refusal(guest, "prostore agent /dev/sda"), ContainsRegex("^1 .*queue depth of 1"));
}

}  // namespace
}  // namespace prostore
