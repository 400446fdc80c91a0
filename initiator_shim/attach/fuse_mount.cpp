#include "initiator_shim/attach/fuse_mount.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fuse_lowlevel.h>
#include <linux/magic.h>
#include <sys/epoll.h>
#include <sys/vfs.h>

#include <array>
#include <cerrno>
#include <thread>

#include "core/error.h"

namespace prostore {
namespace {

// Limits each batch of FUSE requests, so that a busy client cannot starve the iSCSI replies.
constexpr int kRequestsPerTurn = 16;

// How long to wait for the MountJanitor of a killed `attach`, which must not find the new mount.
constexpr Duration kTimeForAJanitor = 1s;

void prepare(const std::filesystem::path& folder) {
  constexpr Duration kStep = 20ms;
  for (Duration waited{}; waited < kTimeForAJanitor && is_dead_mount(folder); waited += kStep) {
    std::this_thread::sleep_for(kStep);
  }
  clear_dead_mount(folder);
  struct statfs system {};
  std::error_code error;
  if (is_dead_mount(folder) ||
      (statfs(folder.c_str(), &system) == 0 && system.f_type == FUSE_SUPER_MAGIC &&
       (exists(folder / DiskFile::kName, error) || error))) {
    throw InputError(
        fmt::format("{0} is attached already; stop that attach, run `fusermount3 -u {0}`, or "
                    "choose another folder",
                    folder.string()));
  }
  create_directories(folder, error);
  if (error) {
    throw InputError(fmt::format("cannot use {} as a folder: {}; choose another", folder.string(),
                                 error.message()));
  }
}

fuse_session* make_session(DiskFile& file) {
  std::string program = "prostore";
  std::string options = "-ofsname=prostore,subtype=prostore,default_permissions";
  std::array arguments{program.data(), options.data()};
  fuse_args parsed{.argc = arguments.size(), .argv = arguments.data(), .allocated = 0};
  fuse_session* session =
      fuse_session_new(&parsed, &DiskFile::operations(), sizeof(fuse_lowlevel_ops), &file);
  fuse_opt_free_args(&parsed);
  return session;
}

}  // namespace

FuseMount::FuseMount(EventLoop& loop, const std::filesystem::path& folder, DiskFile& file)
    : session_(make_session(file), fuse_session_destroy), buffer_(nullptr, std::free) {
  prepare(folder);
  janitor_.emplace(canonical(folder));
  if (!session_ || fuse_session_mount(session_.get(), canonical(folder).c_str()) != 0) {
    throw Failure(fmt::format(
        "cannot mount {}; install fuse3, and check that you may write to it and to /dev/fuse",
        folder.string()));
  }
  const int fd = fuse_session_fd(session_.get());
  checked(fcntl(fd, F_SETFL, O_NONBLOCK), "cannot set up /dev/fuse");
  watch_.emplace(loop, fd, EPOLLIN, [this](std::uint32_t /*events*/) { on_readable(); });
}

FuseMount::~FuseMount() {
  watch_.reset();
  fuse_session_unmount(session_.get());
}

void FuseMount::on_readable() {
  for (int turn = 0; turn < kRequestsPerTurn; ++turn) {
    fuse_buf request{.mem = buffer_.release()};
    const int size = fuse_session_receive_buf(session_.get(), &request);
    buffer_.reset(request.mem);
    if (size == -EAGAIN || size == -EINTR) {
      return;
    }
    if (size <= 0) {
      watch_.reset();
      return;
    }
    fuse_session_process_buf(session_.get(), &request);
  }
}

}  // namespace prostore
