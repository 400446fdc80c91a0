#include "initiator_shim/page_cache/file_system.h"

#include <fcntl.h>
#include <sys/stat.h>

namespace prostore {
namespace {

// Listing the root may wait for the disk, and keeps the file system busy. The delay lets a script
// that mounts, looks and unmounts finish first.
constexpr Duration kSurveyDelay = 200ms;
constexpr Duration kSurveyRest = 1ms;

}  // namespace

FileSystem::FileSystem(EventLoop& loop, UmountWatch& umounts, std::vector<Mount> mounts,
                       std::size_t most_files, OnUse on_use)
    : loop_(loop),
      umounts_(umounts),
      mounts_(std::move(mounts)),
      most_files_(most_files),
      on_use_(std::move(on_use)),
      events_(loop, {.on_use = on_use_, .on_rescan_needed = [this] { start_survey(); }}),
      survey_timer_(loop.clock(), [this] { continue_survey(); }) {
  const FileDescriptor root = open_root();
  if (root && !events_.watch_file_system(root)) {
    throw_system_failure("fanotify refuses it");
  }
  start_survey();
}

// A mount point may have been unmounted or covered since the table was read.
FileDescriptor FileSystem::open_root() const {
  umounts_.wait_for_umount();
  for (const Mount& mount : mounts_) {
    FileDescriptor root(::open(mount.point.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    struct stat status {};
    if (root && fstat(root.get(), &status) == 0 && status.st_dev == mount.device) {
      return root;
    }
  }
  return {};
}

FileDescriptor FileSystem::open(FileHandle handle) const {
  const FileDescriptor root = open_root();
  if (!root || handle.empty()) {
    return {};
  }
  const auto open_with = [&](int flags) {
    return FileDescriptor(open_by_handle_at(
        root.get(), reinterpret_cast<file_handle*>(handle.data()), flags | O_CLOEXEC));
  };
  // Really opening a device or a FIFO would disturb its users.
  struct stat status {};
  if (const FileDescriptor place = open_with(O_PATH);
      !place || fstat(place.get(), &status) != 0 || !S_ISREG(status.st_mode)) {
    return {};
  }
  return open_with(O_RDONLY | O_NOATIME | O_NONBLOCK);
}

void FileSystem::start_survey() {
  survey_again_ = survey_.has_value();
  if (!survey_) {
    survey_.emplace(most_files_);
    survey_timer_.start_at(loop_.wall_time() + kSurveyDelay);
  }
}

void FileSystem::continue_survey() {
  survey_->step(open_root());
  if (!survey_->done()) {
    survey_timer_.start_at(loop_.wall_time() + kSurveyRest);
    return;
  }
  for (const FileHandle& handle : survey_->files()) {
    on_use_(handle, {.opened = true, .closed = true, .written = true});
  }
  survey_.reset();
  if (survey_again_) {
    start_survey();
  }
}

}  // namespace prostore
