// Verifies tgt_abi.h against the tgtd that the module finds itself in. Both throw Failure.
#pragma once

#include "target/module/tgt_abi.h"

namespace prostore::tgt {

// Safe before tgtd's main has run.
void check_daemon();
// For a unit that tgtd has just made for `store`.
void check_unit(const Unit& unit, const BackingStore& store);

}  // namespace prostore::tgt
