#pragma once

#include "monitors/opportunity_detector.h"

namespace prostore {

// Adds every built-in app, disabled. Earlier ones get idle time first.
void add_apps(OpportunityDetector& detector, const std::vector<std::string>& plugins,
              const AppContext& context);

}  // namespace prostore
