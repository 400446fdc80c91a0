#pragma once

#include "tests/guests/rig/agent_probe.h"
#include "tests/guests/rig/guests.h"

namespace prostore {

// Debian's kernel with open-iscsi. The tests share one boot, but each logs in to a new server, and
// so has an empty 8 GiB /dev/sda and statistics from zero.
class Linux : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    machine.emplace(target.emplace(kPatient + Words{"--size", "8G"}));
  }
  static void TearDownTestSuite() {
    machine.reset();
    target.reset();
  }

  void SetUp() override { log_in(guest); }
  void TearDown() override {
    guest.attempt("exec 7<&-; kill $(jobs -p); wait; umount /mnt; " + kNode + " --logout");
    guest.await("! test -e /sys/block/sda");
    guest.run(kNode + " -o delete");
    target->restart();
  }

  static inline std::optional<Target> target;
  static inline std::optional<LinuxGuest> machine;
  Shell& guest = machine->shell();
  AgentProbe agent{*target, guest};
};

}  // namespace prostore
