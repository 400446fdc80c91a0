#pragma once

#include <nlohmann/json.hpp>

#include "engine/statistics.h"
#include "lab/sim/results/recorder.h"
#include "lab/sim/scenario.h"

namespace prostore {

struct SimulationResult {
  std::vector<ClientResult> clients;
  Tally total;
  Json engine;                     // The engine's statistics at the end.
  Json program;                    // Null unless the scenario has a program.
  Json replay;                     // Null unless the scenario has a replay.
  Json model;                      // Null unless an experiment asks for the analytic model.
  std::vector<std::string> notes;  // What was skipped, moved or assumed. Show them.
};

// Runs a scenario until each request has been served, and writes a row for each to `requests_path`
// unless that is empty. The testbed must be new, and its clock must not run afterwards.
// `run_program` runs the testbed until the scenario's program has ended, if it has one.
// Throws InputError or Failure.
SimulationResult run_scenario(const Scenario& scenario, Testbed& testbed,
                              const std::string& requests_path = "",
                              const std::function<void()>& run_program = nullptr,
                              const Recorder::Watcher& watcher = nullptr);
// Calls `run_scenario` on a new SimulatedTestbed. Running out of memory throws InputError.
SimulationResult simulate(const Scenario& scenario, const std::string& requests_path = "",
                          const Recorder::Watcher& watcher = nullptr);

// Checks a scenario, apart from its trace, and gives the result of a run in which nothing happens.
// Throws InputError.
SimulationResult dry_run(const Scenario& scenario);

}  // namespace prostore
