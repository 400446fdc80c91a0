// Opens the files of one trace, given the path that the user named.
#pragma once

#include "lab/traces/byte_stream.h"

namespace prostore {

struct TraceFiles {
  // The trace's content, decompressed and unpacked. Only blktrace has several streams, one for each
  // CPU.
  std::vector<OwnedStream> streams;
  std::vector<std::string> notes;  // Warnings for the user, not yet prefixed with the trace's name.
};

// Opens a file, an archive, a prefix of blktrace files, or standard input for "-". Throws
// InputError, or Failure if there is no room to unpack an archive of blktrace files. Any other
// archive must hold a single file; a second one may be reported only when the first has been read
// to its end.
TraceFiles open_trace_files(const std::string& path);

// The files that `path` stands for: itself or, if there is no such file, those that blktrace wrote
// with it as their prefix.
std::vector<std::string> files_of_trace(const std::string& path);

// Whether the trace can be read only once: standard input, a pipe or a device.
bool is_pipe(const std::string& path);

}  // namespace prostore
