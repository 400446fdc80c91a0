#pragma once

#include <string_view>

namespace prostore {

// An exception from a plugin's hook disables that plugin, and comes out of the engine as a Failure.
// A process that has to go on calls this before it builds an engine, and is only told.
void report_plugin_failures_to(void (*report)(std::string_view message));

}  // namespace prostore
