#include "target/device/direct_store.h"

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
#include "core/pages.h"
#include "os/aligned_buffer.h"

namespace prostore {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_without_direct_io(const fs::path& path) {
  throw InputError(fmt::format(
      "{} is on a file system without O_DIRECT; move it to one like ext4 or XFS, or use --store",
      path.string()));
}

// A loop device takes no lock on its file.
void refuse_if_behind_loop_device(const fs::path& path) {
  std::error_code ignored;
  for (const fs::directory_entry& disk : fs::directory_iterator("/sys/block", ignored)) {
    std::string backing;
    if (std::getline(std::ifstream(disk.path() / "loop/backing_file"), backing) &&
        fs::equivalent(backing, path, ignored)) {
      throw Failure(fmt::format("{} is in use by /dev/{}; detach that, or serve it instead",
                                path.string(), disk.path().filename().string()));
    }
  }
}

bool is_write_protected(const FileDescriptor& device) {
  int read_only = 0;
  return ioctl(device.get(), BLKROGET, &read_only) == 0 && read_only != 0;
}

FileStore::Opened open_directly(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (!is_regular_file(status) && !is_block_file(status)) {
    throw InputError(fmt::format("{}: {}; give a file or a block device that exists", path.string(),
                                 error ? error.message() : "this cannot be a disk"));
  }
  // On a block device, O_EXCL refuses one that is mounted, or that anyone else has opened so.
  const int flags = O_CLOEXEC | O_DIRECT | (is_block_file(status) ? O_EXCL : 0);
  FileStore::Opened opened{FileDescriptor(open(path.c_str(), O_RDWR | flags))};
  if (!opened.file && (errno == EACCES || errno == EROFS || errno == EPERM)) {
    opened = {FileDescriptor(open(path.c_str(), O_RDONLY | flags)), true};
  }
  if (!opened.file && errno == EINVAL) {
    refuse_without_direct_io(path);
  }
  if (!opened.file && errno == EBUSY) {
    throw Failure(fmt::format("{} is mounted or in use; unmount it, or stop what is using it",
                              path.string()));
  }
  if (!opened.file) {
    throw InputError(fmt::format("cannot open {}: {}; check the path and its permissions",
                                 path.string(), std::strerror(errno)));
  }
  if (is_block_file(status)) {
    opened.read_only = opened.read_only || is_write_protected(opened.file);
    return opened;
  }
  if (flock(opened.file.get(), (opened.read_only ? LOCK_SH : LOCK_EX) | LOCK_NB) != 0) {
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

DirectStore::DirectStore(const fs::path& path)
    : FileStore(open_directly(path)),
      is_block_device_(is_block_file(path)),
      size_(checked(lseek(fd(), 0, SEEK_END), "cannot find the device's size")),
      block_size_(is_block_device_ ? block_size_of_device(fd()) : block_size_of_file(fd())) {
  if (block_size_ == Bytes{}) {
    refuse_without_direct_io(path);
  }
  if (block_size_ > kPageSize) {
    throw InputError(fmt::format("{} has blocks of {} bytes, and 4096 is the most; use --store",
                                 path.string(), block_size_.count()));
  }
}

StoreStatus DirectStore::read(Lba start, std::span<std::byte> data) {
  const AlignedBuffer aligned(size_of(data));
  const StoreStatus status = FileStore::read(start, aligned.bytes());
  if (status == StoreStatus::kOk) {
    copy_bytes(aligned.bytes(), data);
  }
  return status;
}

StoreStatus DirectStore::write(Lba start, std::span<const std::byte> data) {
  const AlignedBuffer aligned(size_of(data));
  copy_bytes(data, aligned.bytes());
  return FileStore::write(start, aligned.bytes());
}

Bytes DirectStore::allocated() const { return is_block_device_ ? size_ : FileStore::allocated(); }

}  // namespace prostore
