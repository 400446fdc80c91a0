#pragma once

#include "target/control/json_rpc.h"
#include "target/served_disk.h"

namespace prostore {

// Gives the control socket's methods, which refer to `disk`. docs/control.md describes each one.
rpc::Methods control_methods(ServedDisk& disk);

}  // namespace prostore
