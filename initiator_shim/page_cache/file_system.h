#pragma once

#include <optional>

#include "initiator_shim/page_cache/file_events.h"
#include "initiator_shim/page_cache/mount_table.h"
#include "initiator_shim/page_cache/survey.h"
#include "initiator_shim/page_cache/umount_watch.h"

namespace prostore {

// A mounted file system, watched without keeping it busy.
class FileSystem {
 public:
  using OnUse = std::function<void(const FileHandle&, FileUse)>;

  // `on_use` also hears of up to `most_files` that were used earlier, as if they had just been
  // written. Throws Failure.
  FileSystem(EventLoop& loop, UmountWatch& umounts, std::vector<Mount> mounts,
             std::size_t most_files, OnUse on_use);

  // False once it has been unmounted, even if it is mounted again.
  bool alive() const { return events_.watches_a_file_system(); }
  void move_to(std::vector<Mount> mounts) { mounts_ = std::move(mounts); }
  void catch_up() { events_.catch_up(); }

  // For reading. Empty if the file is gone, or is not a regular one. While it is open the file
  // system cannot be unmounted, so hold one at a time, and never while waiting for the disk.
  FileDescriptor open(FileHandle handle) const;

 private:
  FileDescriptor open_root() const;
  void start_survey();
  void continue_survey();

  EventLoop& loop_;
  UmountWatch& umounts_;
  std::vector<Mount> mounts_;
  std::size_t most_files_;
  OnUse on_use_;
  FileEvents events_;
  std::optional<Survey> survey_;
  bool survey_again_ = false;
  Timer survey_timer_;
};

}  // namespace prostore
