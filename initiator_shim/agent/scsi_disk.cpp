#include "initiator_shim/agent/scsi_disk.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/capability.h>
#include <scsi/sg.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "core/error.h"
#include "initiator_shim/agent/sg_transport.h"

namespace prostore {
namespace {

constexpr const char* kQueueDepth = "device/queue_depth";

BlockDevice find_disk(const std::string& path) {
  try {
    return BlockDevice::at(path).whole_disk();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}; give the disk that open-iscsi made, which `lsblk -S` lists",
                                 error.what()));
  }
}

// For vendor commands, for watching a whole file system, and for opening files by handle.
bool is_privileged() {
  constexpr std::uint32_t kNeeded =
      CAP_TO_MASK(CAP_SYS_RAWIO) | CAP_TO_MASK(CAP_SYS_ADMIN) | CAP_TO_MASK(CAP_DAC_READ_SEARCH);
  __user_cap_header_struct header{.version = _LINUX_CAPABILITY_VERSION_3};
  std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> sets{};
  return syscall(SYS_capget, &header, sets.data()) == 0 && (sets[0].effective & kNeeded) == kNeeded;
}

}  // namespace

ScsiDisk::ScsiDisk(const std::string& path) : device_(find_disk(path)) {
  if (!is_privileged()) {
    throw Failure(fmt::format("polling {} and reaching its page cache need root; use sudo", path));
  }
  // The device mapper passes SG_IO on to a disk whose addresses are not its own, so trying the call
  // would prove too little.
  if (device_.attribute(kQueueDepth).empty()) {
    throw InputError(fmt::format(
        "{} is not a SCSI disk, so SG_IO cannot bring it signals; give the disk that open-iscsi "
        "made, which `lsblk -S` lists (`prostore attach --loop` needs no agent)",
        path));
  }
  check();
  // Two agents would end each other's polls without pause. A lock on the node would stop udev.
  lock_ = FileDescriptor(checked(open(device_.sysfs_folder().c_str(), O_RDONLY | O_CLOEXEC),
                                 "cannot open " + device_.sysfs_folder().string()));
  if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0) {
    throw Failure(name() + " has an agent already; stop that one first");
  }
  file_ = device_.open();
  checked(file_.get(), "cannot open " + name());
}

int ScsiDisk::execute(sg_io_hdr& command) const {
  return ioctl(file_.get(), SG_IO, &command) == 0 ? 0 : errno;
}

void ScsiDisk::check() const {
  const std::string depth = device_.attribute(kQueueDepth);
  if (depth.empty()) {
    throw Failure(name() + " has gone; log in again, and start the agent on the new device");
  }
  if (std::stoi(depth) <= SgTransport::kLanes) {
    throw Failure(fmt::format(
        "{} has a queue depth of {}, so its I/O would wait for polls; write {} or more to "
        "/sys/block/{}/{}",
        name(), depth, SgTransport::kLanes + 1, device_.node().filename().string(), kQueueDepth));
  }
}

}  // namespace prostore
