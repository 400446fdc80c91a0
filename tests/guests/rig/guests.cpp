#include "tests/guests/rig/guests.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstring>

namespace prostore {
namespace {

Words linux_flags(Init init) {
  const GuestImage& image = GuestImage::get();
  return {"-m",
          "1024",
          "-kernel",
          image.kernel,
          "-initrd",
          image.initrd,
          "-append",
          fmt::format("console=ttyS0 {} role={}", kKernelFlags,
                      init == Init::kSystemd ? "systemd" : "plain")};
}

Words xen_flags() {
  const GuestImage& image = GuestImage::get();
  return {"-m",
          "2048",
          "-kernel",
          image.xen,
          "-append",
          "console=com1 com1=115200,8n1 dom0_mem=1024M,max:1024M no_timer_check",
          "-initrd",
          fmt::format("{} console=hvc0 {} role=dom0,{}", image.kernel.string(), kKernelFlags,
                      image.initrd.string())};
}

}  // namespace

LinuxGuest::LinuxGuest(const Target& target, Init init, const Words& qemu_flags)
    : machine_(target, linux_flags(init) + qemu_flags, 1), shell_(machine_.connect("the guest")) {
  shell_.await_boot();
}

XenHost::XenHost(const Target& target) : dom0_(boot(target)) {}

// Xen panics if too few timer interrupts come in a moment, as when a busy host holds QEMU up.
Shell& XenHost::boot(const Target& target) {
  constexpr int kMostBoots = 5;
  for (int boots = 1;; ++boots) {
    Shell& shell = machine_.emplace(target, xen_flags(), 1 + kMostDomus).connect("Dom0");
    try {
      shell.await_boot();
      return shell;
    } catch (const Failure& failure) {
      if (boots == kMostBoots || std::strstr(failure.what(), "timer doesn't work") == nullptr) {
        throw;
      }
    }
  }
}

Shell& XenHost::start_domu(const std::string& name, const Words& disks) {
  dom0_.run("xl create --quiet -p " + configure_domu(name, disks));
  return connect_domu(name);
}

std::string XenHost::configure_domu(const std::string& name, const Words& disks) {
  std::string path = "/etc/xen/" + name + ".cfg";
  dom0_.run(fmt::format(R"(cat >{} <<END
name = "{}"
type = "pv"
memory = 320
kernel = "/boot/vmlinux"
ramdisk = "/boot/initrd"
extra = "console=hvc0 {} role=domu"
on_reboot = "destroy"
disk = ["{}"]
END)",
                        path, name, kKernelFlags,
                        fmt::join(disks + Words{"phy:/dev/vda,xvdz,r"}, R"(", ")")));
  return path;
}

// Dom0 joins the DomU's console to a port of the machine, so a DomU that hangs holds up no other
// shell. The copying is no job of Dom0's shell, whose `wait` would never end.
Shell& XenHost::connect_domu(const std::string& name) {
  Shell& shell = machine_->connect("DomU " + name);
  const std::string tty =
      fmt::format("xenstore-read /local/domain/$(xl domid {})/console/tty", name);
  dom0_.await(tty);
  dom0_.run(
      fmt::format("(exec 3<>$({}) 4<>$(echo /dev/vport*p{}) && stty raw -echo <&3 && "
                  "{{ cat <&3 >&4 & cat <&4 >&3 & }})",
                  tty, machine_->ports_used()));
  dom0_.attempt("xl unpause " + name);
  shell.await_boot();
  return shell;
}

}  // namespace prostore
