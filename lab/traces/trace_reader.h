#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/request.h"
#include "core/settings.h"

namespace prostore {

// One request of a trace.
struct TraceRecord {
  Op op = Op::kRead;
  Bytes offset;
  Bytes size;
  int device = 0;
  // The time since the trace's first record, which is negative for an earlier request. It is zero
  // in a closed loop.
  Duration time{};
  // In a closed loop: the next request is issued this long after this one completes.
  std::optional<Duration> think;
  // What the real device took, if the trace says. No model may see it.
  std::optional<Duration> measured;
  // In a recording of prostore's own target, `device` is the number of a LUN.
  bool device_is_lun = false;
};

// What the user can say about a trace, where the file itself may not say it.
struct TraceOptions {
  enum class TimeUnit { kUnstated, kSeconds, kMilliseconds, kMicroseconds, kNanoseconds };

  std::string format;  // Empty: detected from the content.
  std::string fields;  // As --fields spells them. Empty: those of the format.
  TimeUnit time_unit = TimeUnit::kUnstated;
  // Without this a reader gives only reads and writes, and a note counts the flushes and trims.
  bool with_flushes_and_trims = false;

  void declare(Settings& settings);
};

// Reads a trace one request at a time, in bounded memory.
class TraceReader {
 public:
  // "-" is standard input. Throws InputError, also for a trace without requests.
  static std::unique_ptr<TraceReader> open(const std::string& path, const TraceOptions& options);
  // An empty `format` is detected from the content.
  static std::unique_ptr<TraceReader> open(const std::string& path, const std::string& format) {
    return open(path, TraceOptions{.format = format});
  }

  virtual ~TraceReader() = default;

  // Gives the next request, or none at the end. Throws InputError with the file, line and cause.
  virtual std::optional<TraceRecord> next() = 0;
  // What has been skipped or assumed so far. The caller shows these to the user.
  virtual std::vector<std::string> notes() const = 0;
};

}  // namespace prostore
