// From the path that a user gave to the streams of one trace.
#pragma once

#include "lab/traces/byte_stream.h"

namespace prostore {

struct TraceFiles {
  // Decompressed and unpacked. There are several only for blktrace, which has one for each CPU.
  std::vector<OwnedStream> streams;
  std::vector<std::string> notes;  // Without the trace's name.
};

// Throws InputError, and Failure if there is no room to unpack an archive of blktrace files.
// One with a second trace in it is refused when the first has been read.
TraceFiles open_trace_files(const std::string& path);

// The files that `path` stands for: itself or, if there is no such file, those that blktrace wrote
// with it as their prefix.
std::vector<std::string> files_of_trace(const std::string& path);

// Whether the trace can be read only once: standard input, a pipe or a device.
bool is_pipe(const std::string& path);

}  // namespace prostore
