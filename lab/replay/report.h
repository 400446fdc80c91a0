#pragma once

#include "core/json.h"
#include "lab/replay/dispatcher.h"

namespace prostore::replay {

// docs/replay.md describes each key.
Json describe(const Outcome& outcome, const Pace& pace);

// What the user should know of how it went.
std::vector<std::string> notes_on(const Outcome& outcome, const Pace& pace);

}  // namespace prostore::replay
