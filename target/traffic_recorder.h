#pragma once

#include "engine/engine.h"
#include "target/spooled_file.h"

namespace prostore {

// Writes what clients ask of a disk in blktrace's binary format: a D event when a request arrives,
// and a C event when it is answered.
class TrafficRecorder {
 public:
  TrafficRecorder(EventLoop& loop, Engine& engine) : engine_(engine), file_(loop, "record") {}
  TrafficRecorder(const TrafficRecorder&) = delete;
  TrafficRecorder& operator=(const TrafficRecorder&) = delete;
  ~TrafficRecorder() { stop(); }

  // As SpooledFile's.
  void start(const std::filesystem::path& file);
  void stop();
  const SpooledFile::Status& status() const { return file_.status(); }
  std::int64_t requests() const { return requests_; }

 private:
  void add(const Request& request, Engine::Moment moment);

  Engine& engine_;
  SpooledFile file_;
  Instant start_;
  std::uint32_t sequence_ = 0;
  std::int64_t requests_ = 0;
};

}  // namespace prostore
