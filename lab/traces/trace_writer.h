#pragma once

#include "lab/traces/trace_reader.h"

namespace prostore {

// Writes a trace to a stream in some format. Write errors are not thrown, so the caller must check
// the stream's state.
class TraceWriter {
 public:
  virtual ~TraceWriter() = default;

  // Writes one record. If it is earlier than the previous one, it gets that one's time. Throws
  // InputError for a record that the format cannot hold.
  virtual void write(const TraceRecord& record) = 0;
  // Call it once, after the last record. Returns warnings about what the format could not keep.
  virtual std::vector<std::string> finish() = 0;
};

}  // namespace prostore
