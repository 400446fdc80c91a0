// The reader of each format. These give flushes and trims, times from any origin, and notes without
// the trace's name; open_trace.cpp makes them all keep TraceReader's contract. Everything here
// throws InputError.
#pragma once

#include "lab/traces/byte_stream.h"
#include "lab/traces/formats/fields.h"
#include "lab/traces/open_trace.h"

namespace prostore {

class TextBody;

bool is_blktrace(ByteStream& stream);
std::unique_ptr<TraceReader> read_blktrace(std::vector<OwnedStream> streams);

bool is_vscsi(ByteStream& stream);
std::unique_ptr<TraceReader> read_vscsi(OwnedStream stream);

namespace blkparse {
bool recognises(std::string_view line);
// Unless `as_default` is set, counts that are evidently bytes are read as such.
std::unique_ptr<TraceReader> read(std::unique_ptr<TextBody> text, bool as_default);
}  // namespace blkparse

namespace ftrace {
bool recognises(std::string_view line);
std::unique_ptr<TraceReader> read(std::unique_ptr<TextBody> text);
}  // namespace ftrace

namespace iolog {
bool recognises(std::string_view line);
std::unique_ptr<TraceReader> read(std::unique_ptr<TextBody> text);
}  // namespace iolog

// Whether the line has numbers where the fields have the offset and the size.
bool has_fields(std::string_view line, const TraceFields& fields);

// Any table. `options.format` is empty, or the exact name of a format of text_format.h.
OpenedTrace read_table(std::unique_ptr<TextBody> text, const TraceOptions& options);

}  // namespace prostore
