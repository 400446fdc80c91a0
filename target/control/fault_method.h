#pragma once

#include "engine/engine.h"
#include "target/control/json_rpc.h"

namespace prostore {

// Gives the control method `fault`. For most faults it only sets the matching `fault.*` tunables.
rpc::Method fault_method(Engine& engine);

}  // namespace prostore
