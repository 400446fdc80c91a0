#pragma once

#include <optional>
#include <string>
#include <vector>

#include "target/control/json_rpc.h"

namespace prostore {

// The lines that `prostore top` shows, from two results of `stats`. Rates, means and shares are of
// the time between the two. The clients come last, and the busiest of them first.
std::vector<std::string> dashboard(const Json& before, const Json& now);

// The app that the key toggles.
std::optional<std::string> app_for_key(const Json& statistics, int key);

}  // namespace prostore
