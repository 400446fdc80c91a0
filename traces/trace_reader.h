#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/request.h"

namespace prostore {

// One request of a trace.
struct TraceRecord {
  Op op = Op::kRead;
  Bytes offset;
  Bytes size;
  int device = 0;
  Duration time{};  // Since the trace's first record. Zero in a closed loop.
  // In a closed loop: the next request is issued this long after this one completes.
  std::optional<Duration> think;
  // What the real device took, if the trace says. No model may see it.
  std::optional<Duration> measured;
};

// Streams a trace in flat memory.
class TraceReader {
 public:
  // An empty `format` is detected from the content. Throws InputError.
  static std::unique_ptr<TraceReader> open(const std::string& path, const std::string& format);

  virtual ~TraceReader() = default;

  // None at the end. Throws InputError with the file, line and cause.
  virtual std::optional<TraceRecord> next() = 0;
};

}  // namespace prostore
