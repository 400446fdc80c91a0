#pragma once

#include "lab/traces/trace_reader.h"

namespace prostore {

// Writes a trace to a stream, whose state the caller checks.
class TraceWriter {
 public:
  virtual ~TraceWriter() = default;

  // One that is earlier than the record before it gets that one's time. Throws InputError for a
  // record that the format cannot hold.
  virtual void write(const TraceRecord& record) = 0;
  // Call it once, after the last record. It gives notes on what the format could not keep.
  virtual std::vector<std::string> finish() = 0;
};

}  // namespace prostore
