// The engine's figures and events as JSON. docs/statistics.md describes each key.
#pragma once

#include "core/json.h"
#include "engine/engine.h"

namespace prostore {

Json statistics(const Engine& engine);
Json describe(const SignalEvent& event, const Engine& engine);
const char* name_of(SignalKind kind);

}  // namespace prostore
