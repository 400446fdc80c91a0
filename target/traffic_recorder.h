#pragma once

#include <linux/blktrace_api.h>

#include <filesystem>
#include <optional>

#include "engine/engine.h"
#include "target/device/job_thread.h"

namespace prostore {

// Writes what clients ask of a disk in blktrace's binary format: a D event when a request arrives,
// and a C event when it is answered. Another thread does the writing, so a slow file delays no
// answer; if it falls far behind or fails, the recording ends there.
class TrafficRecorder {
 public:
  // Of the latest recording.
  struct Status {
    bool recording = false;
    std::string file;
    std::int64_t requests = 0;
    std::string error;
  };

  TrafficRecorder(EventLoop& loop, Engine& engine);
  TrafficRecorder(const TrafficRecorder&) = delete;
  TrafficRecorder& operator=(const TrafficRecorder&) = delete;
  ~TrafficRecorder() { stop(); }

  // Refuses a file that exists. Throws InputError.
  void start(const std::filesystem::path& file);
  // Returns once all is written.
  void stop();
  const Status& status() const { return status_; }

 private:
  void add(const Request& request, Engine::Moment moment);
  void write_soon();
  void note_failure(const std::string& cause);

  EventLoop& loop_;
  Engine& engine_;
  Status status_;
  FileDescriptor file_;
  Instant start_;
  std::uint32_t sequence_ = 0;
  std::vector<blk_io_trace> gathered_;
  // These two are the thread's while it is `writing_`.
  std::vector<blk_io_trace> outgoing_;
  int write_error_ = 0;
  bool writing_ = false;
  std::optional<JobThread> thread_;
  Timer timer_;
};

}  // namespace prostore
