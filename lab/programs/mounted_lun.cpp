#include "lab/programs/mounted_lun.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <thread>

#include "core/error.h"
#include "core/escape.h"
#include "initiator_shim/page_cache/mount_table.h"
#include "os/line_reader.h"

namespace prostore {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFuseFolder = "lun";
constexpr const char* kMountFolder = "mount";
constexpr Duration kLongestStart = 60s;
constexpr Duration kLongestStop = 60s;
constexpr Duration kLongestBusy = 10s;
// Pushed data passes through the shim, whose memory lies outside the program's limit.
constexpr Bytes kPushRoom = 16_MiB;
constexpr int kKilled = 128 + SIGKILL;

// A new LUN reads as zeros, so its tables and journal need no writing, now or in the background.
constexpr const char* kFormatOptions =
    "-q -F -b 4096 -E nodiscard,lazy_itable_init,lazy_journal_init";
constexpr const char* kMountOptions = "noinit_itable";

// EXT4_IOC_SHUTDOWN and EXT4_GOING_FLAGS_NOLOGFLUSH, which have no header before Linux 6.4.
constexpr auto kShutDown = _IOR('X', 125, std::uint32_t);
constexpr std::uint32_t kWithoutWriting = 2;

std::vector<std::string> attach_arguments(const std::string& url, const fs::path& folder,
                                          const ProgramConfig& config, const MemoryGroup& group) {
  return {fs::read_symlink("/proc/self/exe"),
          "attach",
          url,
          folder / kFuseFolder,
          "--loop",
          "--initiator=" + MountedLun::initiator(),
          "--cache=" + to_text(config.cache),
          "--push-cache=" + to_text(kPushRoom),
          "--cgroup=" + group.path().string()};
}

// Returns the mount points under `folder`, except for the attachment's own FUSE mount.
std::vector<std::string> mounts_in(const fs::path& folder) {
  std::ifstream table("/proc/self/mountinfo");
  std::vector<std::string> points;
  for (const Mount& mount : parse_mounts(table)) {
    if ((mount.point + '/').starts_with(folder.string() + '/') && mount.type != "fuse.prostore") {
      points.push_back(mount.point);
    }
  }
  return points;
}

}  // namespace

MountedLun::Attachment::Attachment(const std::vector<std::string>& arguments)
    : process_({.arguments = arguments,
                .environment = {"SPDLOG_LEVEL=warn"},
                .output = ready_.write_end.get(),
                .errors = STDERR_FILENO}) {
  ready_.write_end.close();
  constexpr std::string_view kReady = "ready ";
  const auto line = LineReader(ready_.read_end.get()).wait_for_line(kLongestStart);
  if (!line || !line->starts_with(kReady)) {
    throw Failure("the LUN could not be attached as a loop device");
  }
  device_ = line->substr(kReady.size());
}

// Each further SIGTERM makes the process give up one of the things that it waits for.
bool MountedLun::Attachment::stop() {
  process_.send(SIGTERM);
  const std::optional<int> status = process_.wait(kLongestStop);
  for (int signals = 0; signals < 10 && !process_.wait(200ms); ++signals) {
    process_.send(SIGTERM);
  }
  return status == 0;
}

MountedLun::Ext4Mount::Ext4Mount(const std::string& device, fs::path point,
                                 const MemoryGroup& users)
    : point_(std::move(point)), users_(users) {
  struct stat node {};
  checked(stat(device.c_str(), &node), "cannot find " + device);
  device_ = node.st_rdev;
  create_directory(point_);
  checked(mount(device.c_str(), point_.c_str(), "ext4", 0, kMountOptions),
          "cannot mount ext4 on " + device);
}

// Shuts the file system down without write-back, which could take minutes for data that nobody will
// read.
MountedLun::Ext4Mount::~Ext4Mount() {
  if (!mounted_) {
    return;
  }
  // Check the device first: if the program changed the mounts, this folder may now be on the host's
  // own file system.
  struct stat found {};
  if (const FileDescriptor root(open(point_.c_str(), O_RDONLY | O_CLOEXEC));
      root && fstat(root.get(), &found) == 0 && found.st_dev == device_) {
    ioctl(root.get(), kShutDown, &kWithoutWriting);
  }
  unmount();
}

// A program may have added mounts of its own, such as a chroot's. They are unmounted too, or
// removing the folder would delete their contents. They are made private first, so that the unmount
// does not propagate to their originals.
bool MountedLun::Ext4Mount::unmount() {
  mounted_ = false;
  users_.kill_all();
  const auto deadline = std::chrono::steady_clock::now() + kLongestBusy;
  bool in_time = true;
  for (bool progress = true; in_time || progress;) {
    const std::vector<std::string> points = mounts_in(point_.parent_path());
    if (points.empty()) {
      return in_time;
    }
    in_time = std::chrono::steady_clock::now() < deadline;
    for (const std::string& point : points) {
      mount(nullptr, point.c_str(), nullptr, MS_REC | MS_PRIVATE, nullptr);
    }
    progress = std::any_of(points.rbegin(), points.rend(), [&](const std::string& point) {
      return umount2(point.c_str(), UMOUNT_NOFOLLOW | (in_time ? 0 : MNT_DETACH)) == 0;
    });
    std::this_thread::sleep_for(progress ? 0ms : 20ms);
  }
  return false;
}

MountedLun::MountedLun(LiveTestbed& testbed, const ProgramConfig& config, Content content)
    : testbed_(testbed),
      bounded_(config.memory > Bytes{}),
      group_(config.memory),
      attachment_(attach_arguments(testbed.url(config.lun), folder_.path(), config, group_)) {
  // A database will not run as root, and has to reach its files by their full names.
  permissions(folder_.path(), fs::perms::group_exec | fs::perms::others_exec,
              fs::perm_options::add);
  if (content == Content::kBlank) {
    run_in(folder_.path(), "mkfs.ext4",
           fmt::format("{} {} {}",
                       shell_word(find_program("mkfs.ext4").value_or("mkfs.ext4").string()),
                       kFormatOptions, attachment_.device()));
  }
  mount_.emplace(attachment_.device(), canonical(folder_.path()) / kMountFolder, group_);
}

ShellOutcome MountedLun::run(const std::string& role, const std::string& line) {
  return run_in(folder_.path() / kMountFolder, role, line);
}

ShellOutcome MountedLun::run_in(const fs::path& folder, const std::string& role,
                                const std::string& line) {
  ShellOutcome outcome = run_shell(line, folder, group_, testbed_);
  if (outcome.status != 0) {
    throw Failure(
        outcome.explain(outcome.status == kKilled && bounded_
                            ? role + " was killed, as when it runs out of memory (raise --memory)"
                            : fmt::format("{} exited with status {}", role, outcome.status)));
  }
  return outcome;
}

void MountedLun::close() {
  if (!mount_->unmount()) {
    throw Failure("something outside the experiment uses its file system; leave it, and run again");
  }
  if (!attachment_.stop()) {
    throw Failure("the LUN did not take all of the file system's data");
  }
}

}  // namespace prostore
