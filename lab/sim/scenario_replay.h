// The versions of `run_scenario` and `dry_run` for a scenario with a <replay>.
#pragma once

#include "lab/sim/simulation.h"

namespace prostore::replay {

// Without a trace, the clients first run on a simulated disk, whose traffic is the trace.
SimulationResult run_scenario_replay(const Scenario& scenario, Testbed& testbed);
SimulationResult dry_run_scenario_replay(const Scenario& scenario);

}  // namespace prostore::replay
