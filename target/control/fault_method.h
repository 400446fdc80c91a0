#pragma once

#include "engine/engine.h"
#include "target/control/json_rpc.h"

namespace prostore {

// The control method `fault`. Most faults are tunables, and for those it only spells the keys.
rpc::Method fault_method(Engine& engine);

}  // namespace prostore
