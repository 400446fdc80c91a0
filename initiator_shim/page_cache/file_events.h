#pragma once

#include <filesystem>
#include <functional>
#include <span>

#include "initiator_shim/page_cache/file_table.h"
#include "os/event_loop.h"

namespace prostore {

// Returns the handle of an open file, or an empty one if its file system has no handles. `fd` may
// have been opened with O_PATH.
FileHandle handle_of(int fd);

// Reports what other processes do with files, through fanotify, without holding any file open.
// Events are delivered from the loop in batches, so that a busy writer does not wake this process
// for each write.
class FileEvents {
 public:
  struct Listener {
    std::function<void(const FileHandle&, FileUse)> on_use;
    // Some events were lost, or a watched folder's entries changed.
    std::function<void()> on_rescan_needed;
  };

  // Throws Failure if fanotify is not available.
  FileEvents(EventLoop& loop, Listener listener);

  // These start to watch, in order: every file of the file system that holds `member`, one file,
  // and the creation and deletion of a folder's entries. Each returns false and sets errno if it
  // fails.
  bool watch_file_system(const FileDescriptor& member);
  bool watch_file(const std::filesystem::path& path);
  bool watch_entries(const std::filesystem::path& folder);
  // Whether the watch on a file system is still active. An unmount ends it for good, even if the
  // file system is mounted again.
  bool watches_a_file_system() const;

  // Delivers the pending events now, without waiting for the next batch.
  void catch_up();

 private:
  void deliver(std::span<const char> events) const;

  Listener listener_;
  FileDescriptor group_;
  Watch watch_;
  Timer pause_;
};

}  // namespace prostore
