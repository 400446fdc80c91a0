#pragma once

#include <string_view>

namespace prostore {

// By default, an exception from a plugin's hook disables the plugin and leaves the engine as a
// Failure. After this call, the plugin is disabled and `report` gets the message, but nothing is
// thrown. A process that must keep running calls this before it builds an engine.
void report_plugin_failures_to(void (*report)(std::string_view message));

}  // namespace prostore
