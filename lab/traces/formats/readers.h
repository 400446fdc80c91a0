// The reader of each format, and the test that detects it. These readers are raw: they return
// flushes and trims, their times have any origin, and their notes lack the trace's name.
// open_trace.cpp wraps them to meet TraceReader's contract. Everything here throws InputError.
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
// Counts that are evidently bytes are read as bytes. With `as_default` they are always read as
// sectors, as in blkparse's default output.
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

// Reads a trace that has one request on each row. `options.format` must be empty, or the exact name
// of one of the `text_formats()`.
OpenedTrace read_table(std::unique_ptr<TextBody> text, const TraceOptions& options);

}  // namespace prostore
