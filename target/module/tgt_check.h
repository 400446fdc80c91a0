// Verifies the layouts that the module declares against the tgtd that it finds itself in. Each
// function throws Failure if they differ.
#pragma once

#include "target/module/tgt_iscsi_abi.h"

namespace prostore::tgt {

// Checks what the module needs in order to register. It may be called before tgtd's main has run.
void check_daemon();
// Checks a unit that tgtd has just made for `store`.
void check_unit(const Unit& unit, const BackingStore& store);
// Finds the functions of tgtd's TCP connections. Call it only once tgtd is running.
Transport& checked_tcp_transport();

}  // namespace prostore::tgt
