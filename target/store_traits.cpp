#include "target/store_traits.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <array>
#include <cerrno>
#include <fstream>

#include "core/big_endian.h"
#include "os/block_device.h"

namespace prostore {
namespace {

struct statx status_of(int fd, const char* path = "") {
  struct statx status {};
  statx(fd, path, AT_EMPTY_PATH, STATX_TYPE | STATX_INO | STATX_SIZE | STATX_BTIME, &status);
  return status;
}

// The block device itself, or the one that holds the file.
std::optional<BlockDevice> device_of(const struct statx& status) {
  return BlockDevice::find(S_ISBLK(status.stx_mode)
                               ? makedev(status.stx_rdev_major, status.stx_rdev_minor)
                               : makedev(status.stx_dev_major, status.stx_dev_minor));
}

std::string on_this_machine(const std::string& name) {
  std::string machine;
  std::ifstream("/etc/machine-id") >> machine;
  return fmt::format("{} on {}", name, machine);
}

// A deleted file's inode is soon used again, so the time of birth tells the two apart. Without one,
// the file system's number has to tell this inode from those of other file systems.
std::string name_of_file(const struct statx& status) {
  return on_this_machine((status.stx_mask & STATX_BTIME) != 0
                             ? fmt::format("inode {} born {}.{}", status.stx_ino,
                                           status.stx_btime.tv_sec, status.stx_btime.tv_nsec)
                             : fmt::format("inode {} of {}:{}", status.stx_ino,
                                           status.stx_dev_major, status.stx_dev_minor));
}

// A device's number can change at each boot, so it is the last resort.
std::string name_of_disk(const BlockDevice& disk) {
  for (const char* attribute : {"wwid", "device/wwid", "dm/uuid", "md/uuid", "serial"}) {
    if (const std::string name = disk.attribute(attribute); !name.empty()) {
      return on_this_machine(name);
    }
  }
  if (const std::string file = disk.attribute("loop/backing_file"); !file.empty()) {
    return fmt::format("{} from {}", name_of_file(status_of(AT_FDCWD, file.c_str())),
                       disk.attribute("loop/offset"));
  }
  return on_this_machine("device " + disk.attribute("dev"));
}

}  // namespace

std::string lasting_name_of(int store) {
  const struct statx status = status_of(store);
  if (!S_ISBLK(status.stx_mode)) {
    return name_of_file(status);
  }
  const std::optional<BlockDevice> device = device_of(status);
  return device ? fmt::format("{} at sector {}", name_of_disk(device->whole_disk()),
                              device->extent().start.number())
                : on_this_machine(
                      fmt::format("device {}:{}", status.stx_rdev_major, status.stx_rdev_minor));
}

bool can_punch_holes(int store) {
  const struct statx status = status_of(store);
  if (!S_ISBLK(status.stx_mode)) {
    // Past the end, where it changes nothing.
    return fallocate(store, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                     static_cast<off_t>(status.stx_size), kPageSize.count()) == 0 ||
           errno != EOPNOTSUPP;
  }
  // Linux punches a hole in a device with its command for writing zeros, which frees space only if
  // the device can also discard.
  const std::optional<BlockDevice> device = device_of(status);
  const auto has = [&device](const char* limit) {
    return std::atoll(device->whole_disk().attribute(limit).c_str()) > 0;
  };
  return device && has("queue/discard_max_bytes") && has("queue/write_zeroes_max_bytes");
}

int rotation_rate_of(int store) {
  const std::optional<BlockDevice> device = device_of(status_of(store));
  if (!device) {
    return kRotationNotReported;
  }
  const BlockDevice disk = device->whole_disk();
  if (disk.attribute("queue/rotational") == "0") {
    return kNotRotating;
  }
  // A SCSI or ATA disk's own Block Device Characteristics page; zeros if it has none.
  constexpr Field kRate{4, 2};
  std::array<char, kRate.offset + kRate.size> page{};
  std::ifstream(disk.sysfs_folder() / "device/vpd_pgb1").read(page.data(), page.size());
  return static_cast<int>(kRate.load(std::as_bytes(std::span(page))));
}

}  // namespace prostore
