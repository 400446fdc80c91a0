#include "tests/guests/rig/machine.h"

#include <fmt/format.h>

#include "os/unix_socket.h"
#include "tests/guests/rig/accelerator.h"

namespace prostore {
namespace {

// The first line of what one of the scripts in image/ prints.
std::string run_script(const std::string& name, const Words& arguments) {
  const std::string script = PROSTORE_SOURCE_DIR "/tests/guests/image/" + name;
  const Outcome outcome = run(tethered(Words{script} + arguments), 3600s);
  if (outcome.status != 0) {
    throw Failure(script + " failed:\n" + outcome.errors);
  }
  return outcome.output.substr(0, outcome.output.find('\n'));
}

Words network_to(const Target& target) {
  return {"-netdev",
          fmt::format("user,id=net,restrict=on,ipv6=off,guestfwd=tcp:{}-cmd:'{}' {}", kGuestPortal,
                      PROSTORE_BINARY_DIR "/tests/guests/guest_relay", target.port()),
          "-device", "virtio-net-pci,netdev=net,romfile="};
}

}  // namespace

const GuestImage& GuestImage::get() {
  static const TemporaryDirectory fresh;
  static const GuestImage image = [] {
    const std::filesystem::path cached = run_script("build", {});
    run_script("pack", {cached, PROSTORE_BINARY_DIR, fresh.path()});
    return GuestImage{.kernel = cached / "vmlinux",
                      .xen = cached / "xen",
                      .root = cached / "root.squashfs",
                      .initrd = fresh.path() / "initrd"};
  }();
  return image;
}

Machine::Machine(const Target& target, const Words& flags, int ports) {
  Words words =
      bare_qemu(guest_accelerator()) +
      Words{"-drive", "if=virtio,format=raw,readonly=on,file=" + GuestImage::get().root.string()} +
      Words{"-device", "virtio-serial-pci,id=shells"} + network_to(target);
  for (int port = 1; port <= ports; ++port) {
    words = words + Words{"-chardev",
                          fmt::format("socket,id=port{},server=on,wait=off,path={}", port,
                                      socket_of(port).string()),
                          "-device", fmt::format("virtserialport,chardev=port{0},nr={0}", port)};
  }
  const FileDescriptor console(checked(
      open(console_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600), console_.string()));
  Command command = tethered(words + flags);
  command.output = command.errors = console.get();
  qemu_.emplace(command);
}

Shell& Machine::connect(const std::string& name) {
  FileDescriptor socket;
  eventually([&] {
    socket = connect_unix(socket_of(ports_used() + 1));
    return socket || qemu_->wait(0s);
  });
  if (!socket) {
    throw Failure("QEMU has no port for " + name + ":\n" + read_file(console_));
  }
  return shells_.emplace_back(name, std::move(socket), console_);
}

std::filesystem::path Machine::socket_of(int port) const {
  return folder_.path() / fmt::format("port{}", port);
}

void log_in(Shell& shell) {
  shell.run(kNode + " -o new && " + kNode + " --login");
  shell.await("blockdev --getsize64 /dev/sda");
}

}  // namespace prostore
