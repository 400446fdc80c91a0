#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>

#include "lab/experiments/plan.h"
#include "lab/plot/plot.h"

namespace prostore::lab {

struct RunResult {
  std::vector<ClientResult> clients;
  Tally total;
  std::shared_ptr<const nlohmann::ordered_json> json;  // As `sim --json` prints it.
  // Each number of that, by its dotted key in canonical spelling. A client goes by its name.
  std::map<std::string, double> readings;
  std::vector<std::string> notes;
  std::string tool;  // Of a program that has a stand-in: the one that ran.
  // With the analytic model: the sorted latencies of the windows.
  Series simulated_profile;
  Series modelled_profile;
};

struct Progress {
  std::size_t finished;  // Trials.
  const Run& run;        // The one that has just finished, or else that goes on.
  // While a live run goes on: how long it has.
  std::optional<Duration> elapsed;
  bool preparing = false;  // Its program's file system.
};

// Checks each run, reads each trace through, and looks for all that a program needs. The results
// are those of runs in which nothing happens, so they have the keys that real ones will have.
// Throws InputError or Failure.
std::vector<RunResult> dry_run(const Plan& plan);

// Gives a result for each trial. Simulated runs share the cores, and live ones take turns.
// `on_progress` is called from any thread, but from one at a time. Throws InputError or Failure.
std::vector<RunResult> execute(const Plan& plan,
                               const std::function<void(const Progress&)>& on_progress);

}  // namespace prostore::lab
