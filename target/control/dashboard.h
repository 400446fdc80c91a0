#pragma once

#include <optional>
#include <string>
#include <vector>

#include "target/control/json_rpc.h"

namespace prostore {

// Gives the lines that `prostore top` shows, from two results of `stats`. Rates, means and shares
// cover the time between the two. The clients come last, busiest first.
std::vector<std::string> dashboard(const Json& before, const Json& now);

// Gives the name of the app that the key toggles, or none.
std::optional<std::string> app_for_key(const Json& statistics, int key);

}  // namespace prostore
