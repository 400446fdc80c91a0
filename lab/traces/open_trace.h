#pragma once

#include "lab/traces/trace_reader.h"

namespace prostore {

// The order in which to give the requests of a format that has one on each row. Formats that are
// made of events are always sorted by time.
enum class RowOrder { kByTime, kAsWritten };

struct OpenedTrace {
  std::string_view format;  // As --format spells it, or "fields" for a table of no known format.
  std::unique_ptr<TraceReader> reader;
};

// Opens a trace as TraceReader::open does, but also gives its format, and can keep the file's
// order.
OpenedTrace open_trace(const std::string& path, const TraceOptions& options,
                       RowOrder order = RowOrder::kByTime);

}  // namespace prostore
