#pragma once

#include "core/json.h"
#include "lab/replay/dispatcher.h"

namespace prostore::replay {

// Returns a replay's outcome as JSON. docs/traces.md describes each key.
Json describe(const Outcome& outcome, const Pace& pace);

// Returns a warning for the user if the replay could not keep to the trace's timing.
std::vector<std::string> notes_on(const Outcome& outcome, const Pace& pace);

}  // namespace prostore::replay
