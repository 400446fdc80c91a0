#pragma once

#include "engine/engine.h"
#include "target/spooled_file.h"

namespace prostore {

// Writes what clients ask of a disk in blktrace's binary format: a Q and a D event when a request
// arrives, and a C event when it is answered. btt and fio take requests only from Q events.
class TrafficRecorder {
 public:
  TrafficRecorder(EventLoop& loop, Engine& engine) : engine_(engine), file_(loop, "record") {}
  TrafficRecorder(const TrafficRecorder&) = delete;
  TrafficRecorder& operator=(const TrafficRecorder&) = delete;
  ~TrafficRecorder() { stop(); }

  // Starts recording to a new file, and makes the symbolic link by which blkparse finds it. Throws
  // InputError as SpooledFile::start does.
  void start(const std::filesystem::path& file);
  void stop();
  const SpooledFile::Status& status() const { return file_.status(); }
  std::int64_t requests() const { return requests_; }

 private:
  void add(const Request& request, Watchers::Moment moment);
  void add_event(const Request& request, std::uint32_t action, int lun, Extent piece);

  Engine& engine_;
  SpooledFile file_;
  Instant start_;
  // The last sequence number of each LUN. blkparse takes a gap in a device's numbers for lost
  // events.
  std::vector<std::uint32_t> sequences_;
  std::int64_t requests_ = 0;
};

}  // namespace prostore
