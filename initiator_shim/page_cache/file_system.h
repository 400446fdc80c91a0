#pragma once

#include <optional>

#include "initiator_shim/page_cache/file_events.h"
#include "initiator_shim/page_cache/mount_table.h"
#include "initiator_shim/page_cache/survey.h"
#include "initiator_shim/page_cache/umount_watch.h"

namespace prostore {

// Watches the use of files on one mounted file system. It holds nothing open, so the file system
// can still be unmounted.
class FileSystem {
 public:
  using OnUse = std::function<void(const FileHandle&, FileUse)>;

  // `on_use` runs whenever another process uses a file. A background survey also reports the files
  // that were in use before the watch began, as if they had just been written, and stops at about
  // `most_files`. Throws Failure if fanotify refuses the file system.
  FileSystem(EventLoop& loop, UmountWatch& umounts, std::vector<Mount> mounts,
             std::size_t most_files, OnUse on_use);

  // False once the file system has been unmounted, even if it is mounted again.
  bool alive() const { return events_.watches_a_file_system(); }
  // Replaces the list of mount points through which the file system can be reached.
  void move_to(std::vector<Mount> mounts) { mounts_ = std::move(mounts); }
  void catch_up() { events_.catch_up(); }

  // Opens a file for reading. Returns an empty descriptor if the file is gone, or is not a regular
  // file. An open file blocks an unmount, so hold only one at a time, and none while waiting for
  // the disk.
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
