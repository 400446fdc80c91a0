#include "os/block_device.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <cerrno>
#include <cinttypes>
#include <cstring>
#include <fstream>

#include "core/error.h"

namespace prostore {

BlockDevice BlockDevice::at(const std::filesystem::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) {
    throw InputError(fmt::format("{}: {}", path.string(), std::strerror(errno)));
  }
  if (!S_ISBLK(status.st_mode)) {
    throw InputError(path.string() + " is not a block device");
  }
  std::optional<BlockDevice> device = find(status.st_rdev);
  if (!device) {
    throw InputError(path.string() + " has no device behind it in /sys");
  }
  return *std::move(device);
}

std::optional<BlockDevice> BlockDevice::find(dev_t number) {
  std::error_code error;
  const auto folder = std::filesystem::canonical(
      fmt::format("/sys/dev/block/{}:{}", major(number), minor(number)), error);
  return error ? std::nullopt : std::optional(BlockDevice(folder));
}

BlockDevice::BlockDevice(std::filesystem::path folder)
    : folder_(std::move(folder)), node_("/dev" / folder_.filename()) {
  unsigned major = 0;
  unsigned minor = 0;
  if (std::sscanf(attribute("dev").c_str(), "%u:%u", &major, &minor) == 2) {
    number_ = makedev(major, minor);
  }
}

BlockDevice BlockDevice::whole_disk() const {
  return attribute("partition").empty() ? *this : BlockDevice(folder_.parent_path());
}

std::vector<BlockDevice> BlockDevice::partitions() const {
  std::vector<BlockDevice> found;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder_, error), end; !error && entry != end;
       entry.increment(error)) {
    if (!attribute(entry->path().filename() / "partition").empty()) {
      found.push_back(BlockDevice(entry->path()));
    }
  }
  return found;
}

// sysfs counts in sectors of 512 bytes, whatever the block size.
Extent BlockDevice::extent() const {
  return {Lba{std::atoll(attribute("start").c_str())},
          Sectors{std::atoll(attribute("size").c_str())}};
}

BlockDevice::Traffic BlockDevice::traffic() const {
  Traffic traffic;
  std::int64_t read = 0;
  std::int64_t written = 0;
  std::sscanf(attribute("stat").c_str(), "%*s %*s %" SCNd64 " %*s %*s %*s %" SCNd64, &read,
              &written);
  std::sscanf(attribute("inflight").c_str(), "%d %d", &traffic.reads_in_flight,
              &traffic.writes_in_flight);
  traffic.read = to_bytes(Sectors{read});
  traffic.written = to_bytes(Sectors{written});
  return traffic;
}

std::string BlockDevice::attribute(const std::string& name) const {
  std::string line;
  std::getline(std::ifstream(folder_ / name), line);
  return line;
}

FileDescriptor BlockDevice::open() const {
  struct stat status {};
  if (stat(node_.c_str(), &status) != 0) {
    return {};
  }
  if (!S_ISBLK(status.st_mode) || status.st_rdev != number_) {
    errno = ENODEV;
    return {};
  }
  return FileDescriptor(::open(node_.c_str(), O_RDONLY | O_CLOEXEC));
}

bool is_write_protected(const FileDescriptor& device) {
  int read_only = 0;
  return ioctl(device.get(), BLKROGET, &read_only) == 0 && read_only != 0;
}

}  // namespace prostore
