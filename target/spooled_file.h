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
  // Of the latest recording.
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

  // Refuses a file that exists. Throws InputError.
  void start(const std::filesystem::path& file);
  // Whole or not at all.
  void append(std::span<const std::byte> bytes);
  // Returns once all is written.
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
  // These two are the thread's while it is `writing_`.
  std::vector<std::byte> outgoing_;
  int write_error_ = 0;
  bool writing_ = false;
  std::optional<JobThread> thread_;
  Timer timer_;
};

}  // namespace prostore
