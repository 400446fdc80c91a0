#include "tests/guests/rig/accelerator.h"

#include <cstdlib>
#include <iostream>

#include "tests/guests/rig/machine.h"

namespace prostore {
namespace {

// A KVM that needs longer than this is no better than software emulation.
constexpr Duration kLongestTrial = 10s;

std::string choose_accelerator() {
  const char* given = std::getenv("PROSTORE_GUEST_KVM");
  const std::string setting = given == nullptr || *given == 0 ? "auto" : given;
  if (setting != "auto" && setting != "off") {
    throw Failure("PROSTORE_GUEST_KVM is \"" + setting + "\"; set it to auto or off");
  }
  if (setting == "off" || access("/dev/kvm", R_OK | W_OK) != 0) {
    return "tcg";
  }
  if (!boots_with("kvm", kLongestTrial)) {
    std::cerr << "KVM did not boot a trial guest, so the guests run under software emulation.\n";
    return "tcg";
  }
  return "kvm";
}

}  // namespace

// Dom0 crashes on `-cpu max`.
Words bare_qemu(const std::string& accelerator) {
  return Words{"qemu-system-x86_64", "-nodefaults", "-no-user-config", "-no-reboot"} +
         Words{"-display", "none", "-cpu", "qemu64", "-serial", "stdio", "-accel", accelerator};
}

// The kernel prints its command line too, so the program prints a word that is not on it.
bool boots_with(const std::string& accelerator, Duration limit) {
  const GuestImage& image = GuestImage::get();
  const Words flags = {
      "-m",      "512",
      "-kernel", image.kernel,
      "-initrd", image.initrd,
      "-append", "console=ttyS0 " + kKernelFlags + " rdinit=/bin/busybox -- printf %sed\\n boot"};
  try {
    return run(tethered(bare_qemu(accelerator) + flags), limit).output.find("\nbooted") !=
           std::string::npos;
  } catch (const Failure&) {
    return false;
  }
}

const std::string& guest_accelerator() {
  static const std::string chosen = choose_accelerator();
  return chosen;
}

}  // namespace prostore
