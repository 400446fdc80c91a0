#pragma once

#include "lab/traces/trace_reader.h"

namespace prostore {

// For the formats that have a request on each row. Those made of events are always sorted.
enum class RowOrder { kByTime, kAsWritten };

struct OpenedTrace {
  std::string_view format;  // As --format spells it, or "fields" for a table of no known format.
  std::unique_ptr<TraceReader> reader;
};

// TraceReader::open, for a caller that wants to know the format or to keep the file's order.
OpenedTrace open_trace(const std::string& path, const TraceOptions& options,
                       RowOrder order = RowOrder::kByTime);

}  // namespace prostore
