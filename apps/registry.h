#pragma once

#include "apps/app_host.h"

namespace prostore {

// Gives the built-in apps, in the order in which they are offered idle time.
const std::vector<AppType>& app_types();

// Adds every built-in app, and then an instance of each plugin, all disabled. Throws InputError.
void add_apps(AppHost& host, const std::vector<std::string>& plugins, const AppContext& context);

}  // namespace prostore
