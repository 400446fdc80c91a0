#pragma once

#include "lab/sim/scenario.h"

namespace prostore {

// Checks all but the trace against the disk, and gives the clients that take part. Throws
// InputError.
std::vector<ClientConfig> checked_clients(const Scenario& scenario, const DiskShape& disk);

}  // namespace prostore
