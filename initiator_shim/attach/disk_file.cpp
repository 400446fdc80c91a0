#include "initiator_shim/attach/disk_file.h"

#include <fcntl.h>
#include <fuse_lowlevel.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <string_view>

namespace prostore {
namespace {

constexpr fuse_ino_t kDiskInode = FUSE_ROOT_ID + 1;
constexpr double kAttributeLifeSeconds = 3600;
constexpr unsigned kBackgroundRequests = 256;

DiskFile& file_of(fuse_req_t request) {
  return *static_cast<DiskFile*>(fuse_req_userdata(request));
}

Done reply_with_status(fuse_req_t request) {
  return [request](std::error_code error) { fuse_reply_err(request, error.value()); };
}

// How much of a range lies inside the LUN.
Bytes clip(fuse_req_t request, off_t offset, std::size_t size) {
  const Bytes room = std::max(file_of(request).content.disk().lun().size - Bytes{offset}, Bytes{});
  return Bytes(std::min<std::size_t>(size, room.count()));
}

// O_SYNC has O_DSYNC's bit too.
LunFile::Mode mode_of(std::uint64_t flags) {
  return (flags & O_DSYNC) != 0 ? LunFile::Mode::kSynchronous : LunFile::Mode::kBuffered;
}

struct stat attributes_of(const DiskFile& file, fuse_ino_t inode) {
  struct stat attributes {};
  attributes.st_ino = inode;
  attributes.st_uid = getuid();
  attributes.st_gid = getgid();
  attributes.st_atime = attributes.st_mtime = attributes.st_ctime = file.created;
  if (inode == kDiskInode) {
    attributes.st_mode = S_IFREG | S_IRUSR | (file.content.disk().lun().read_only ? 0 : S_IWUSR);
    attributes.st_nlink = 1;
    attributes.st_size = file.content.disk().lun().size.count();
    attributes.st_blocks = to_sectors(file.content.disk().lun().size).count();
    attributes.st_blksize = kPageSize.count();
  } else {
    attributes.st_mode = S_IFDIR | S_IRUSR | S_IXUSR;
    attributes.st_nlink = 2;
  }
  return attributes;
}

void on_init(void* /*file*/, fuse_conn_info* connection) {
  // With this capability, the kernel would assume after an open with O_TRUNC that the file is
  // empty.
  connection->want &= ~FUSE_CAP_ATOMIC_O_TRUNC;
  connection->max_background = kBackgroundRequests;
  connection->congestion_threshold = kBackgroundRequests;
}

void on_lookup(fuse_req_t request, fuse_ino_t /*parent*/, const char* name) {
  if (std::string_view(name) != DiskFile::kName) {
    fuse_reply_err(request, ENOENT);
    return;
  }
  const fuse_entry_param entry{.ino = kDiskInode,
                               .attr = attributes_of(file_of(request), kDiskInode),
                               .attr_timeout = kAttributeLifeSeconds,
                               .entry_timeout = kAttributeLifeSeconds};
  fuse_reply_entry(request, &entry);
}

void on_getattr(fuse_req_t request, fuse_ino_t inode, fuse_file_info* /*handle*/) {
  const struct stat attributes = attributes_of(file_of(request), inode);
  fuse_reply_attr(request, &attributes, kAttributeLifeSeconds);
}

void on_setattr(fuse_req_t request, fuse_ino_t inode, struct stat* /*wanted*/, int /*fields*/,
                fuse_file_info* handle) {
  on_getattr(request, inode, handle);
}

void on_readdir(fuse_req_t request, fuse_ino_t /*inode*/, std::size_t size, off_t offset,
                fuse_file_info* /*handle*/) {
  constexpr std::array kNames{".", "..", DiskFile::kName};
  std::array<char, 128> entry{};
  std::size_t length = 0;
  if (offset >= 0 && offset < std::ssize(kNames)) {
    const struct stat attributes = attributes_of(
        file_of(request), offset + 1 == std::ssize(kNames) ? kDiskInode : FUSE_ROOT_ID);
    length = fuse_add_direntry(request, entry.data(), entry.size(), kNames[offset], &attributes,
                               offset + 1);
  }
  fuse_reply_buf(request, entry.data(), std::min(length, size));
}

void on_open(fuse_req_t request, fuse_ino_t /*inode*/, fuse_file_info* handle) {
  handle->direct_io = 1;
  handle->fh = handle->flags;  // FALLOCATE comes without the flags.
  fuse_reply_open(request, handle);
}

void on_read(fuse_req_t request, fuse_ino_t /*inode*/, std::size_t size, off_t offset,
             fuse_file_info* /*handle*/) {
  const auto data = std::make_shared<std::vector<std::byte>>(clip(request, offset, size).count());
  file_of(request).content.disk().read(
      Bytes{offset}, *data, [request, data](std::error_code error) {
        if (error) {
          fuse_reply_err(request, error.value());
        } else {
          fuse_reply_buf(request, reinterpret_cast<const char*>(data->data()), data->size());
        }
      });
}

// The kernel sends no FSYNC after a synchronous write to a `direct_io` file. It sets the flags of
// the WRITE instead, also for RWF_DSYNC.
void on_write(fuse_req_t request, fuse_ino_t /*inode*/, const char* buffer, std::size_t size,
              off_t offset, fuse_file_info* handle) {
  const auto given = std::as_bytes(std::span(buffer, clip(request, offset, size).count()));
  if (given.empty()) {
    fuse_reply_err(request, ENOSPC);
    return;
  }
  // libfuse reuses its buffer, and the write may have to wait.
  const auto data = std::make_shared<std::vector<std::byte>>(given.begin(), given.end());
  const auto reply = [request, data](std::error_code error) {
    if (error) {
      fuse_reply_err(request, error.value());
    } else {
      fuse_reply_write(request, data->size());
    }
  };
  file_of(request).content.write(Bytes{offset}, *data, mode_of(handle->flags), reply);
}

void on_fsync(fuse_req_t request, fuse_ino_t /*inode*/, int /*data_only*/,
              fuse_file_info* /*handle*/) {
  file_of(request).content.disk().sync(reply_with_status(request));
}

// This is how a loop device passes on discards and writes of zeros.
void on_fallocate(fuse_req_t request, fuse_ino_t /*inode*/, int mode, off_t offset, off_t size,
                  fuse_file_info* handle) {
  DiskFile& file = file_of(request);
  const Bytes inside = clip(request, offset, size);
  const int action = mode & ~FALLOC_FL_KEEP_SIZE;
  if (action == mode && inside < Bytes{size}) {
    fuse_reply_err(request, ENOSPC);
  } else if (action == 0 || inside == Bytes{}) {
    fuse_reply_err(request, 0);
  } else if (!file.content.disk().lun().can_discard ||
             (action != FALLOC_FL_PUNCH_HOLE && action != FALLOC_FL_ZERO_RANGE)) {
    fuse_reply_err(request, EOPNOTSUPP);
  } else {
    file.content.discard(Bytes{offset}, inside, mode_of(handle->fh), reply_with_status(request));
  }
}

// No exception may cross into libfuse. Only running out of memory throws here.
template <auto Handler, class... Arguments>
void guarded(fuse_req_t request, Arguments... arguments) noexcept {
  try {
    Handler(request, arguments...);
  } catch (const std::exception&) {
    fuse_reply_err(request, ENOMEM);
  }
}

}  // namespace

const fuse_lowlevel_ops& DiskFile::operations() {
  static constexpr fuse_lowlevel_ops kOperations{.init = on_init,
                                                 .lookup = on_lookup,
                                                 .getattr = on_getattr,
                                                 .setattr = on_setattr,
                                                 .open = on_open,
                                                 .read = guarded<on_read>,
                                                 .write = guarded<on_write>,
                                                 .fsync = guarded<on_fsync>,
                                                 .readdir = on_readdir,
                                                 .fallocate = guarded<on_fallocate>};
  return kOperations;
}

}  // namespace prostore
