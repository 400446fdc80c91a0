#pragma once

#include <nlohmann/json.hpp>

#include "engine/statistics.h"
#include "experiments/recorder.h"
#include "experiments/scenario.h"

namespace prostore {

struct SimulationResult {
  std::vector<ClientResult> clients;
  Tally total;
  Json engine;                     // Its statistics at the end.
  std::vector<std::string> notes;  // What was skipped, moved or assumed. Show them.
};

// Runs a scenario on a virtual clock until each request has been served, and writes a row for each
// to `requests_path` unless that is empty. Throws InputError or Failure.
SimulationResult simulate(const Scenario& scenario, const std::string& requests_path = "");

}  // namespace prostore
