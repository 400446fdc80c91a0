#pragma once

#include <string>

#include "lab/traces/placement.h"

namespace prostore {

// Which trace to read, how to read it, and where on the LUNs its requests go.
struct TraceConfig {
  std::string path;  // Empty if there is no trace.
  TraceOptions options;
  PlacementConfig placement;
  int number = 1;  // This trace's number among those that play at the same time.

  void declare(Settings& settings);

  // Gives a copy that knows the range of addresses that the trace uses, which scaling needs before
  // the first request. It may read the whole trace. Throws InputError.
  TraceConfig with_span(int luns) const;
};

}  // namespace prostore
