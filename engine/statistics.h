// The engine's figures and events as JSON. docs/control.md describes each key.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "engine/engine.h"

namespace prostore {

using Json = nlohmann::ordered_json;

Json statistics(const Engine& engine);
Json describe(const SignalEvent& event, const Engine& engine);
const char* name_of(SignalKind kind);
Json in_microseconds(const Histogram& histogram);

}  // namespace prostore
