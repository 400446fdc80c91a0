#include "tests/guests/rig/libvirt.h"

#include <fmt/format.h>

#include "os/unix_socket.h"
#include "tests/guests/rig/machine.h"

namespace prostore {
namespace {

constexpr uid_t kNobody = 65534;

// Never KVM, which nobody may not use.
constexpr const char* kDomain = R"(<domain type="qemu">
  <name>guest</name>
  <memory unit="MiB">1024</memory>
  <os>
    <type arch="x86_64">hvm</type>
    <kernel>{0}/vmlinux</kernel>
    <initrd>{0}/initrd</initrd>
    <cmdline>console=ttyS0 {1} role=plain</cmdline>
  </os>
  <on_reboot>destroy</on_reboot>
  <devices>
    <disk type="file"><source file="{0}/root.squashfs"/><target dev="vda"/><readonly/></disk>
    <controller type="scsi" model="virtio-scsi"/>
    <serial type="file"><source path="{0}/console"/></serial>
    <channel type="unix">
      <source mode="bind" path="{0}/port"/><target type="virtio" name="shell"/>
    </channel>
  </devices>
</domain>)";

}  // namespace

LibvirtGuest::LibvirtGuest() {
  prepare_folder();
  daemon_.emplace(in_session({find_program("libvirtd").value_or("libvirtd")}));
  eventually([this] { return !is_running(daemon_->id()) || on_host("virsh uri").status == 0; });
  const Outcome created = on_host("virsh create guest.xml");
  if (created.status != 0) {
    throw Failure("libvirt cannot start the guest: " + created.errors + daemon_->errors());
  }
  shell_.emplace("libvirt's guest", connect_unix(folder_ / "port"), folder_ / "console");
  shell_->await_boot();
}

LibvirtGuest::~LibvirtGuest() {
  try {
    on_host("virsh destroy guest");
  } catch (const Failure& error) {
    ADD_FAILURE() << error.what();
  }
  daemon_->stop();
}

Outcome LibvirtGuest::on_host(const std::string& line) const {
  return run(in_session({"sh", "-c", line}), kGuestPatience);
}

Command LibvirtGuest::in_session(const Words& words) const {
  const std::string id = std::to_string(kNobody);
  const Words as_user = {"setpriv",        "--reuid",     id,    "--regid", id,
                         "--clear-groups", "--pdeathsig", "keep"};
  Command command = tethered(geteuid() == 0 ? as_user + words : words);
  command.directory = folder_;
  command.environment = {"LIBVIRT_DEFAULT_URI=qemu:///session", "LIBVIRT_AUTOSTART=0"};
  for (const char* name :
       {"HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"}) {
    command.environment.push_back(fmt::format("{}={}", name, folder_.string()));
  }
  return command;
}

// The image is copied, since the cache may be out of nobody's reach.
void LibvirtGuest::prepare_folder() const {
  const GuestImage& image = GuestImage::get();
  for (const auto& file : {image.kernel, image.initrd, image.root}) {
    copy(file, folder_);
  }
  write_file(folder_ / "guest.xml", fmt::format(kDomain, folder_.string(), kKernelFlags));
  // Otherwise libvirtd starts a daemon for logs, which would outlast the test.
  create_directory(folder_ / "libvirt");
  write_file(folder_ / "libvirt/qemu.conf", "stdio_handler = \"file\"\n");
  if (geteuid() == 0) {
    run(tethered({"chown", "-R", std::to_string(kNobody), folder_}), kPatience);
  }
}

}  // namespace prostore
