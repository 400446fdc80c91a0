#pragma once

#include "core/error.h"
#include "lab/traces/placement.h"
#include "lab/traces/trace_files.h"

namespace prostore {

// Returns `config` with the `trace_span` that scaling needs before the first request. If `config`
// scales and lacks the span, this reads the whole trace to find it. Throws InputError, also if that
// trace is a pipe.
inline PlacementConfig ready_to_scale(PlacementConfig config, const std::string& path,
                                      const TraceOptions& options, int luns) {
  if (config.oversize != PlacementConfig::Oversize::kScale || config.trace_span > Bytes{}) {
    return config;
  }
  if (is_pipe(path)) {
    throw InputError("a pipe cannot be read twice; give --trace-span SIZE to scale from");
  }
  config.trace_span = measure_span(*TraceReader::open(path, options), config, luns);
  return config;
}

}  // namespace prostore
