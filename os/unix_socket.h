#pragma once

#include <filesystem>

#include "os/file_descriptor.h"

namespace prostore {

// Connects a blocking stream socket to `path`. Returns an empty descriptor and sets errno if nobody
// accepts there. Throws InputError if the path is too long.
FileDescriptor connect_unix(const std::filesystem::path& path);

// A non-blocking listening socket that only its owner can open. It removes its file when destroyed.
class UnixListener {
 public:
  // Replaces a stale socket at `path`. Throws Failure if a server listens there or another file is
  // in the way, and InputError if the path is too long.
  explicit UnixListener(std::filesystem::path path);
  UnixListener(const UnixListener&) = delete;
  UnixListener& operator=(const UnixListener&) = delete;
  ~UnixListener();

  int fd() const { return socket_.get(); }
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  FileDescriptor socket_;
};

// Tells systemd that this service has started, as sd_notify(3) does. Without systemd, does nothing.
void notify_ready();

// Removes `path` if it is a socket that nobody listens on.
void remove_stale_socket(const std::filesystem::path& path);

}  // namespace prostore
