#include "initiator_shim/agent/claimed_disk.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/capability.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>

#include "core/error.h"

namespace prostore {
namespace {

BlockDevice find_disk(const std::string& path) {
  try {
    return BlockDevice::at(path).whole_disk();
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}; give the disk that open-iscsi made, which `lsblk -S` lists, or a Xen disk",
                    error.what()));
  }
}

// The agent needs these capabilities to send vendor commands, to watch a whole file system, and to
// open files by handle.
bool is_privileged() {
  constexpr std::uint32_t kNeeded =
      CAP_TO_MASK(CAP_SYS_RAWIO) | CAP_TO_MASK(CAP_SYS_ADMIN) | CAP_TO_MASK(CAP_DAC_READ_SEARCH);
  __user_cap_header_struct header{.version = _LINUX_CAPABILITY_VERSION_3};
  std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> sets{};
  return syscall(SYS_capget, &header, sets.data()) == 0 && (sets[0].effective & kNeeded) == kNeeded;
}

}  // namespace

ClaimedDisk::ClaimedDisk(const std::string& path) : path_(path), device_(find_disk(path)) {
  if (!is_privileged()) {
    throw Failure(fmt::format("polling {} and reaching its page cache need root; use sudo", path));
  }
  // Two agents would keep cancelling each other's polls. The lock is on the sysfs folder, because a
  // lock on the device node would stop udev from handling the disk.
  lock_ = FileDescriptor(checked(open(device_.sysfs_folder().c_str(), O_RDONLY | O_CLOEXEC),
                                 "cannot open " + device_.sysfs_folder().string()));
  if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0) {
    throw Failure(device_.node().string() + " has an agent already; stop that one first");
  }
}

}  // namespace prostore
