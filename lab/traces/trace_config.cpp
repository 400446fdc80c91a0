#include "lab/traces/trace_config.h"

#include "lab/traces/scaling.h"

namespace prostore {

void TraceConfig::declare(Settings& settings) {
  settings.declare("trace", path, "A trace's FILE, or - for standard input");
  options.declare(settings);
  placement.declare(settings);
}

TraceConfig TraceConfig::with_span(int luns) const {
  TraceConfig trace = *this;
  if (!path.empty()) {
    trace.placement = ready_to_scale(placement, path, options, luns);
  }
  return trace;
}

}  // namespace prostore
