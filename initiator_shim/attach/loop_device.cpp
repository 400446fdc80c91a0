#include "initiator_shim/attach/loop_device.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/loop.h>
#include <poll.h>
#include <spdlog/spdlog.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "core/error.h"

namespace prostore {
namespace {

constexpr const char* kLoopControl = "/dev/loop-control";
constexpr int kAttempts = 16;
constexpr int kBusyCheckMs = 20;
constexpr int kChecksBeforeWarning = 15;  // udev opens a device briefly after each change.
// The helper's messages are the device's path, one of these, or the text of an error.
constexpr std::string_view kStillInUse = "in use";
constexpr std::string_view kNoRotation = "no rotation";

struct Loop {
  std::string path;
  FileDescriptor device;

  std::filesystem::path attribute(const char* name) const {
    return "/sys/block" / std::filesystem::path(path).filename() / name;
  }
};

Loop configure_loop(const std::filesystem::path& file, const LunInfo& lun) {
  const int access = lun.read_only ? O_RDONLY : O_RDWR;
  const FileDescriptor control(checked(open(kLoopControl, O_RDWR), "cannot open the loop driver"));
  const FileDescriptor backing(checked(open(file.c_str(), access), "cannot open the FUSE file"));
  loop_config config{.fd = static_cast<std::uint32_t>(backing.get()),
                     .block_size = static_cast<std::uint32_t>(lun.block_size.count())};
  // Without direct I/O the device would do one request at a time. Without the scan, a
  // partition that someone adds would outlive it.
  config.info.lo_flags = LO_FLAGS_AUTOCLEAR | LO_FLAGS_DIRECT_IO | LO_FLAGS_PARTSCAN;

  // Another program may take a free device first.
  for (int attempt = 1;; ++attempt) {
    const int number = checked(ioctl(control.get(), LOOP_CTL_GET_FREE), "no loop device is free");
    Loop loop{fmt::format("/dev/loop{}", number)};
    loop.device =
        FileDescriptor(checked(open(loop.path.c_str(), access), "cannot open " + loop.path));
    if (ioctl(loop.device.get(), LOOP_CONFIGURE, &config) == 0) {
      return loop;
    }
    if (errno != EBUSY || attempt == kAttempts) {
      throw_system_failure("cannot set up " + loop.path);
    }
  }
}

// Empty once the device has let its file go.
std::string backing_file_of(const Loop& loop) {
  std::string file;
  std::getline(std::ifstream(loop.attribute("loop/backing_file")), file);
  return file;
}

void tell_parent(std::string_view message) {
  dprintf(STDOUT_FILENO, "%.*s\n", static_cast<int>(message.size()), message.data());
}

// The body of the child process. A byte on standard input asks it to detach the device. End of file
// there means that the parent has gone.
int run_loop_helper(const std::filesystem::path& file, const LunInfo& lun) {
  try {
    Loop loop = configure_loop(file, lun);
    // File systems choose their policies by the rotational flag. Some containers cannot write to
    // /sys.
    if (!(std::ofstream(loop.attribute("queue/rotational")) << lun.rotational << std::flush)) {
      tell_parent(kNoRotation);
    }
    tell_parent(loop.path);
    char request = 0;
    if (read(STDIN_FILENO, &request, 1) != 1) {
      return 0;
    }
    checked(fsync(loop.device.get()), "cannot write back " + loop.path);
    // The device clears itself when its last user, mount or program, has flushed and closed it.
    const std::string ours = backing_file_of(loop);
    loop.device.close();
    pollfd parent_gone{.fd = STDIN_FILENO, .events = POLLIN};
    for (int check = 1;
         !ours.empty() && backing_file_of(loop) == ours && poll(&parent_gone, 1, kBusyCheckMs) == 0;
         ++check) {
      if (check == kChecksBeforeWarning) {
        tell_parent(kStillInUse);
      }
    }
    return 0;
  } catch (const Failure& failure) {
    tell_parent(failure.what());
    return 1;
  }
}

}  // namespace

void LoopDevice::check_permission() {
  if (access(kLoopControl, W_OK) != 0) {
    throw Failure(fmt::format("--loop needs {}: {}; run as root, with the loop module loaded",
                              kLoopControl, std::strerror(errno)));
  }
}

void LoopDevice::attach(EventLoop& loop, const std::filesystem::path& file, const LunInfo& lun) {
  helper_.emplace([&] {
    dup2(to_helper_.read_end.get(), STDIN_FILENO);
    dup2(from_helper_.write_end.get(), STDOUT_FILENO);
    // Holding /dev/fuse would keep the mount alive, with nobody to serve it.
    closefrom(STDERR_FILENO);
    return run_loop_helper(file, lun);
  });
  to_helper_.read_end.close();
  from_helper_.write_end.close();
  watch_.emplace(loop, from_helper_.read_end.get(), EPOLLIN,
                 [this](std::uint32_t /*events*/) { on_message(); });
  loop.run_until([this] { return !path_.empty() || !attached(); });
  if (path_.empty()) {
    throw Failure("no loop device was made; try again without --loop");
  }
}

void LoopDevice::start_detach() const {
  // A failure means that the helper has exited, which `on_message` will see as the end of its pipe.
  [[maybe_unused]] const ssize_t sent = write(to_helper_.write_end.get(), "d", 1);
}

void LoopDevice::on_message() {
  if (!messages_.fill()) {
    watch_.reset();
  }
  while (const std::optional<std::string> message = messages_.next()) {
    if (message->starts_with('/')) {
      path_ = *message;
    } else if (*message == kStillInUse) {
      spdlog::warn(
          "{} is still in use; unmount or close it to finish, or signal again to cut it off",
          path_);
    } else if (*message == kNoRotation) {
      spdlog::warn("cannot set the loop device's queue/rotational; check that /sys is writable");
    } else {
      spdlog::error("{}", *message);
      failed_ = true;
    }
  }
}

}  // namespace prostore
