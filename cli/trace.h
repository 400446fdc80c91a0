// The subcommands of `prostore trace`.
#pragma once

#include "cli/command_line.h"

namespace prostore::cli {

void add_trace_stats(const Arguments& trace);

}  // namespace prostore::cli
