#pragma once

#include <deque>

#include "tests/guests/rig/shell.h"
#include "tests/guests/rig/target.h"

namespace prostore {

// Where a guest finds the target. It can reach nothing else.
inline const std::string kGuestPortal = "10.0.2.100:3260";
inline const std::string kTargetName = "iqn.2026-12.local.prostore:disk";
// The start of an iscsiadm command about the target.
inline const std::string kNode = "iscsiadm -m node -T " + kTargetName + " -p " + kGuestPortal;

// A panic ends the machine. The rest spares an emulated processor work, or the checks of its timer
// that a busy host makes fail.
inline const std::string kKernelFlags = "panic=-1 mitigations=off no_timer_check cryptomgr.notests";

// The files that guests boot from. The first use builds those that are not cached.
struct GuestImage {
  static const GuestImage& get();

  std::filesystem::path kernel;
  std::filesystem::path xen;
  std::filesystem::path root;
  std::filesystem::path initrd;  // Has this build, installed under /usr/local.
};

// QEMU, with the image's root as its first virtio disk.
class Machine {
 public:
  // `flags` say what to boot. There is a port for each shell: /dev/vport*p1, p2 and so on.
  Machine(const Target& target, const Words& flags, int ports);

  // The shell on the next port that has none. It lasts as long as the machine.
  Shell& connect(const std::string& name);
  int ports_used() const { return static_cast<int>(shells_.size()); }

 private:
  std::filesystem::path socket_of(int port) const;

  TemporaryDirectory folder_;
  std::filesystem::path console_ = folder_.path() / "console";
  std::optional<Process> qemu_;
  std::deque<Shell> shells_;
};

// Logs in with open-iscsi, and waits for the first LUN, which becomes /dev/sda.
void log_in(Shell& shell);

}  // namespace prostore
