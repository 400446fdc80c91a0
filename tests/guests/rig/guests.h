// The two kinds of machine. Each has Debian's kernel and programs, and this build of prostore.
// Their dirty pages do not expire, so whatever reaches the target was pulled or synced.
#pragma once

#include "tests/guests/rig/machine.h"

namespace prostore {

enum class Init {
  kShell,    // No udev, so nothing but the test touches a disk. iscsid runs.
  kSystemd,  // With udev and open-iscsi's units.
};

class LinuxGuest {
 public:
  // Boots, but does not log in. `qemu_flags` can add devices.
  explicit LinuxGuest(const Target& target, Init init = Init::kShell, const Words& qemu_flags = {});

  Shell& shell() { return shell_; }

 private:
  Machine machine_;
  Shell& shell_;
};

// Xen, with a Dom0 in which xenstored and iscsid run, and no udev.
class XenHost {
 public:
  static constexpr int kMostDomus = 8;  // In its life; there is memory for three at once.

  // Boots, but does not log in.
  explicit XenHost(const Target& target);

  Shell& dom0() { return dom0_; }

  // Boots a PV DomU. `disks` are in xl's form, "phy:/dev/sda1,xvda,w"; its own root is xvdz.
  Shell& start_domu(const std::string& name, const Words& disks);

  // The two halves of that, for a test that runs `xl create` itself. The first writes the
  // configuration, and gives its path in Dom0.
  std::string configure_domu(const std::string& name, const Words& disks);
  Shell& connect_domu(const std::string& name);

 private:
  Shell& boot(const Target& target);

  std::optional<Machine> machine_;
  Shell& dom0_;
};

}  // namespace prostore
