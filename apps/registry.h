#pragma once

#include "monitors/opportunity_detector.h"

namespace prostore {

// Adds every built-in app, and then an instance of each plugin, all disabled. Earlier ones get idle
// time first. Throws InputError.
void add_apps(OpportunityDetector& detector, const std::vector<std::string>& plugins,
              const AppContext& context);

}  // namespace prostore
