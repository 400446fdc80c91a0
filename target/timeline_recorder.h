#pragma once

#include "engine/trace_events.h"
#include "target/spooled_file.h"

namespace prostore {

// Records a live disk's timeline to a file, for Perfetto.
class TimelineRecorder {
 public:
  TimelineRecorder(EventLoop& loop, Engine& engine) : engine_(engine), file_(loop, "timeline") {}

  // Starts recording to a new file. Throws InputError as SpooledFile::start does.
  void start(const std::filesystem::path& file) {
    if (!status().recording) {
      events_.reset();  // They may be left from a recording that was cut short.
    }
    file_.start(file);
    events_.emplace(
        engine_, [this](std::string_view text) { file_.append(std::as_bytes(std::span(text))); });
  }
  void stop() {
    events_.reset();
    file_.stop();
  }
  const SpooledFile::Status& status() const { return file_.status(); }

 private:
  Engine& engine_;
  SpooledFile file_;
  std::optional<TraceEvents> events_;
};

}  // namespace prostore
