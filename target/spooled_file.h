#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "target/passthrough/job_thread.h"

namespace prostore {

// A recording that another thread writes, so that a slow file delays no answer. If the thread falls
// far behind or fails, the recording ends there.
class SpooledFile {
 public:
  // Describes the latest recording, even after it has ended.
  struct Status {
    bool recording = false;
    std::string file;
    std::string error;
  };

  // `method` is the control method that stops it.
  SpooledFile(EventLoop& loop, std::string method);
  SpooledFile(const SpooledFile&) = delete;
  SpooledFile& operator=(const SpooledFile&) = delete;
  ~SpooledFile() { stop(); }

  // Creates the file and starts recording. Throws InputError if a recording is running, the path is
  // relative, or the file exists or cannot be created.
  void start(const std::filesystem::path& file);
  // Queues all of the bytes for writing, or drops all of them if the recording has ended.
  void append(std::span<const std::byte> bytes);
  // Ends the recording, and blocks until the queued bytes are written. `status` has any error.
  void stop();
  const Status& status() const { return status_; }

 private:
  void write_soon();
  void note_failure(const std::string& cause);

  EventLoop& loop_;
  std::string method_;
  Status status_;
  FileDescriptor file_;
  std::vector<std::byte> gathered_;
  // The thread owns `outgoing_` and `write_error_` while `writing_` is true.
  std::vector<std::byte> outgoing_;
  int write_error_ = 0;
  bool writing_ = false;
  std::optional<JobThread> thread_;
  Timer timer_;
};

}  // namespace prostore
