#include "target/file_store.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <vector>

#include "core/error.h"
#include "core/pages.h"
#include "core/text.h"
#include "os/block_device.h"

namespace prostore {
namespace {

constexpr const char* kPowerLosses = "user.prostore.power-losses";

// Repeats pread or pwrite until the whole buffer has moved.
template <class Byte, class Call>
IoStatus transfer(Call call, int fd, Lba start, std::span<Byte> data) {
  for (off_t offset = start.offset().count(); !data.empty();) {
    const ssize_t moved = call(fd, data.data(), data.size(), offset);
    if (moved <= 0) {
      return moved == 0 ? IoStatus::kIoError : status_of_errno(errno);
    }
    data = data.subspan(moved);
    offset += moved;
  }
  return IoStatus::kOk;
}

Bytes length_of(const FileDescriptor& file) {
  return Bytes{std::max<off_t>(lseek(file.get(), 0, SEEK_END), 0)};
}

FileStore::Opened open_image(const std::filesystem::path& path, bool read_only) {
  const auto status = std::filesystem::status(path);
  const bool is_device = is_block_file(status);
  if (exists(status) && !is_regular_file(status) && !is_device) {
    throw InputError(fmt::format("{}: a store is a file or a block device", path.string()));
  }
  FileDescriptor file;
  if (!read_only) {
    // On a block device, O_EXCL refuses one that is mounted or served.
    const int flags = O_RDWR | O_CLOEXEC | (is_device ? O_EXCL : O_CREAT);
    file = FileDescriptor(open(path.c_str(), flags, S_IRUSR | S_IWUSR));
    read_only = !file && exists(status) && (errno == EACCES || errno == EROFS || errno == EPERM);
  }
  if (read_only) {
    file = FileDescriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  }
  if (!file) {
    throw InputError(fmt::format("cannot open the store {}: {}; choose another path", path.string(),
                                 std::strerror(errno)));
  }
  // A lock on a block device is no sign of a server: udev takes one whenever it probes the device.
  if (!is_device && flock(file.get(), (read_only ? LOCK_SH : LOCK_EX) | LOCK_NB) != 0) {
    throw Failure(fmt::format("the store {} is in use; stop its server, or choose another file",
                              path.string()));
  }
  read_only = read_only || (is_device && is_write_protected(file));
  return {std::move(file), read_only};
}

}  // namespace

IoStatus status_of_errno(int error) {
  return error == ENOSPC || error == EDQUOT ? IoStatus::kNoSpace : IoStatus::kIoError;
}

Bytes FileStore::existing_size(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!is_regular_file(path, ignored) && !is_block_file(path, ignored)) {
    return {};
  }
  return length_of(FileDescriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC)));
}

FileStore::FileStore(const std::filesystem::path& path, Bytes size, bool read_only) {
  const bool existed = exists(path);
  Opened opened = open_image(path, read_only);
  file_ = std::move(opened.file);
  read_only_ = opened.read_only;

  const Bytes length = length_of(file_);
  if (length != Bytes{} && length != size) {
    throw InputError(fmt::format(
        "the store {} holds {}, but the LUNs add up to {}; leave out the size to use it as it is",
        path.string(), to_text(length), to_text(size)));
  }
  if (length == Bytes{} && read_only_) {
    throw InputError(fmt::format(
        "the store {} is empty and read-only; give an image with data, or one that may be written",
        path.string()));
  }
  if (length == Bytes{} && ftruncate(file_.get(), size.count()) != 0) {
    const std::string cause = std::strerror(errno);
    if (!existed) {
      unlink(path.c_str());
    }
    throw Failure(fmt::format("cannot grow the store {} to {}: {}; give a smaller size",
                              path.string(), to_text(size), cause));
  }
}

IoStatus FileStore::read(Lba start, std::span<std::byte> data) {
  return transfer(pread, file_.get(), start, data);
}

IoStatus FileStore::write(Lba start, std::span<const std::byte> data) {
  return transfer(pwrite, file_.get(), start, data);
}

bool FileStore::punch_hole(Extent extent) {
  return extent.empty() || fallocate(file_.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                                     extent.start.offset().count(), extent.bytes().count()) == 0;
}

IoStatus FileStore::discard(Extent extent) {
  if (punch_hole(extent)) {
    return IoStatus::kOk;
  }
  if (errno != EOPNOTSUPP && errno != EINVAL) {
    return status_of_errno(errno);
  }
  // A block device takes only whole blocks of its own size, which leaves the ends to be written.
  const Lba first = Lba::at(extent.start.offset().round_up(kPageSize));
  const Lba end = Lba::at(extent.end().offset().round_down(kPageSize));
  if (first >= end || !punch_hole(Extent::between(first, end))) {
    return write_zeros(extent);
  }
  const IoStatus status = write_zeros(Extent::between(extent.start, first));
  return status == IoStatus::kOk ? write_zeros(Extent::between(end, extent.end())) : status;
}

IoStatus FileStore::write_zeros(Extent extent) {
  const std::vector<std::byte> zeros(std::min(extent.bytes(), 1_MiB).count());
  IoStatus status = IoStatus::kOk;
  while (!extent.empty() && status == IoStatus::kOk) {
    const Run run = first_run(extent);
    const Extent part{extent.start, run.allocated ? std::min(run.length, to_sectors(size_of(zeros)))
                                                  : run.length};
    if (run.allocated) {
      status = write(part.start, slice(zeros, part.start, part));
    }
    extent = Extent::between(part.end(), extent.end());
  }
  return status;
}

Store::Run FileStore::first_run(Extent extent) {
  const off_t offset = extent.start.offset().count();
  const off_t data = lseek(file_.get(), offset, SEEK_DATA);
  if (data < 0) {
    return {extent.length, errno != ENXIO};
  }
  const bool allocated = data == offset;
  const Lba end = Lba::at(Bytes{allocated ? lseek(file_.get(), offset, SEEK_HOLE) : data});
  return {std::clamp(end - extent.start, Sectors{1}, extent.length), allocated};
}

Bytes FileStore::allocated() const {
  struct stat status {};
  fstat(file_.get(), &status);
  return to_bytes(Sectors{status.st_blocks});
}

std::uint64_t FileStore::identity() const {
  struct statx status {};
  statx(file_.get(), "", AT_EMPTY_PATH, STATX_TYPE | STATX_INO | STATX_BTIME, &status);
  // A device's node is made again at each boot, and a deleted file's inode is soon used again.
  const std::string text = S_ISBLK(status.stx_mode)
                               ? fmt::format("{}:{}", status.stx_rdev_major, status.stx_rdev_minor)
                               : fmt::format("{} {}.{}", status.stx_ino, status.stx_btime.tv_sec,
                                             status.stx_btime.tv_nsec);
  return std::hash<std::string>()(text);
}

// Reading the attribute of a block device looks like a count of zero, but writing it would fail.
std::optional<std::uint64_t> FileStore::power_losses() const {
  std::array<char, 32> text{};
  struct stat status {};
  fstat(file_.get(), &status);
  if (!S_ISREG(status.st_mode) ||
      (fgetxattr(file_.get(), kPowerLosses, text.data(), text.size() - 1) < 0 &&
       errno != ENODATA)) {
    return std::nullopt;
  }
  return std::strtoull(text.data(), nullptr, 10);
}

void FileStore::count_power_loss() {
  const std::string text = std::to_string(power_losses().value_or(0) + 1);
  fsetxattr(file_.get(), kPowerLosses, text.data(), text.size(), 0);
}

IoStatus FileStore::sync() {
  return fdatasync(file_.get()) == 0 ? IoStatus::kOk : status_of_errno(errno);
}

}  // namespace prostore
