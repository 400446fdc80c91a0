#pragma once

#include <filesystem>
#include <functional>
#include <span>

#include "initiator_shim/page_cache/file_table.h"
#include "os/event_loop.h"

namespace prostore {

// Empty if the file system has no handles. `fd` may have been opened with O_PATH.
FileHandle handle_of(int fd);

// Tells what other processes do with files, through fanotify. It holds none of them open. Events
// come in batches, so that a busy writer does not wake this process for each write.
class FileEvents {
 public:
  struct Listener {
    std::function<void(const FileHandle&, FileUse)> on_use;
    // Some events were lost, or a watched folder's entries changed.
    std::function<void()> on_upheaval;
  };

  // Throws Failure.
  FileEvents(EventLoop& loop, Listener listener);

  // Each is false, with errno set, if it cannot be done.
  bool watch_file_system(const FileDescriptor& member);
  bool watch_file(const std::filesystem::path& path);
  bool watch_entries(const std::filesystem::path& folder);
  // False once the file system has been shut down, even if it is mounted again.
  bool watches_a_file_system() const;

  // Delivers what is waiting, now.
  void catch_up();

 private:
  void deliver(std::span<const char> events) const;

  Listener listener_;
  FileDescriptor group_;
  Watch watch_;
  Timer pause_;
};

}  // namespace prostore
