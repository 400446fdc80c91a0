#include "os/direct_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "core/error.h"
#include "os/aligned_buffer.h"
#include "os/block_device.h"

namespace prostore {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_without_direct_io(const fs::path& path) {
  throw InputError(fmt::format(
      "{} is on a file system without O_DIRECT; move it to one like ext4 or XFS", path.string()));
}

// A loop device takes no lock on its file.
void refuse_if_behind_loop_device(const fs::path& path) {
  std::error_code ignored;
  for (const fs::directory_entry& disk : fs::directory_iterator("/sys/block", ignored)) {
    std::string backing;
    if (std::getline(std::ifstream(disk.path() / "loop/backing_file"), backing) &&
        fs::equivalent(backing, path, ignored)) {
      throw Failure(fmt::format("{} is in use by /dev/{}; detach that, or give it instead",
                                path.string(), disk.path().filename().string()));
    }
  }
}

DirectFile open_exclusively(const fs::path& path, DirectFile::Access access) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (!is_regular_file(status) && !is_block_file(status)) {
    throw InputError(fmt::format("{}: {}; give a file or a block device that exists", path.string(),
                                 error ? error.message() : "this cannot be a disk"));
  }
  // On a block device, O_EXCL refuses one that is mounted, or that anyone else has opened so.
  const int flags = O_CLOEXEC | O_DIRECT | (is_block_file(status) ? O_EXCL : 0);
  DirectFile opened{.is_block_device = is_block_file(status)};
  const bool may_write = access == DirectFile::Access::kWriteIfAllowed;
  opened.descriptor = FileDescriptor(may_write ? open(path.c_str(), O_RDWR | flags) : -1);
  if (!may_write || (!opened.descriptor && (errno == EACCES || errno == EROFS || errno == EPERM))) {
    opened.descriptor = FileDescriptor(open(path.c_str(), O_RDONLY | flags));
    opened.read_only = true;
  }
  if (!opened.descriptor && errno == EINVAL) {
    refuse_without_direct_io(path);
  }
  if (!opened.descriptor && errno == EBUSY) {
    throw Failure(fmt::format("{} is mounted or in use; unmount it, or stop what is using it",
                              path.string()));
  }
  if (!opened.descriptor) {
    throw InputError(fmt::format("cannot open {}: {}; check the path and its permissions",
                                 path.string(), std::strerror(errno)));
  }
  if (is_block_file(status)) {
    opened.read_only = opened.read_only || is_write_protected(opened.descriptor);
    return opened;
  }
  if (flock(opened.descriptor.get(), (opened.read_only ? LOCK_SH : LOCK_EX) | LOCK_NB) != 0) {
    throw Failure(
        fmt::format("{} is in use; stop its server, or choose another file", path.string()));
  }
  refuse_if_behind_loop_device(path);
  return opened;
}

// Zero if the file takes no direct I/O, though it could be opened for it.
Bytes block_size_of_file(int fd) {
  struct statx status {};
  if (statx(fd, "", AT_EMPTY_PATH, STATX_DIOALIGN, &status) == 0 &&
      (status.stx_mask & STATX_DIOALIGN) != 0) {
    return status.stx_dio_offset_align == 0
               ? Bytes{}
               : std::max(Bytes{status.stx_dio_offset_align}, kSectorSize);
  }
  const AlignedBuffer probe(kPageSize);
  for (const Bytes size : {kSectorSize, kPageSize}) {
    if (pread(fd, probe.bytes().data(), size.count(), 0) >= 0 || errno != EINVAL) {
      return size;
    }
  }
  return {};
}

Bytes block_size_of_device(int fd) {
  int size = 0;
  checked(ioctl(fd, BLKSSZGET, &size), "cannot find the device's block size");
  return Bytes{size};
}

}  // namespace

DirectFile DirectFile::open(const fs::path& path, Access access) {
  DirectFile file = open_exclusively(path, access);
  const int fd = file.descriptor.get();
  file.size = Bytes{checked(lseek(fd, 0, SEEK_END), "cannot find the size of " + path.string())};
  file.block_size = file.is_block_device ? block_size_of_device(fd) : block_size_of_file(fd);
  if (file.block_size == Bytes{}) {
    refuse_without_direct_io(path);
  }
  if (file.block_size > kPageSize) {
    throw InputError(fmt::format("{} has blocks of {} bytes; use one with 4096 at most",
                                 path.string(), file.block_size.count()));
  }
  return file;
}

}  // namespace prostore
