#pragma once

#include "target/control/json_rpc.h"
#include "target/served_disk.h"

namespace prostore {

// What the control socket can do to a disk. docs/control.md describes each method.
rpc::Methods control_methods(ServedDisk& disk);

}  // namespace prostore
