#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>

#include "lab/experiments/plan.h"
#include "lab/plot/plot.h"

namespace prostore::lab {

// The result of one trial, in the form that formulas and figures use.
struct RunResult {
  std::vector<ClientResult> clients;
  Tally total;
  std::shared_ptr<const nlohmann::ordered_json> json;  // As `sim --json` prints it.
  // Every number in `json`, by its dotted key in canonical spelling. Clients are keyed by name.
  std::map<std::string, double> readings;
  std::vector<std::string> notes;
  std::string tool;  // Which tool ran, for a program that has a substitute, such as fio for IOzone.
  // The latency profiles (see analytic/report.h). Empty unless the experiment uses the analytic
  // model.
  Series simulated_profile;
  Series modelled_profile;
};

struct Progress {
  std::size_t finished;  // How many trials have finished.
  const Run& run;        // The run that has just finished, or that is in progress.
  // How long the current stage of a live run has lasted. Unset when `run` has finished.
  std::optional<Duration> elapsed;
  bool preparing = false;  // True while the file system for the run's program is being prepared.
};

// Checks every run without executing it: validates its settings, reads its traces to the end, and
// looks for its program's prerequisites. Returns an empty result for each run, with the keys that
// the real result will have. Throws InputError or Failure.
std::vector<RunResult> dry_run(const Plan& plan);

// Executes every trial, and returns their results in order. Simulated trials run in parallel, and
// live ones run one at a time. `on_progress` may be called from any thread, but never concurrently.
// Throws InputError or Failure.
std::vector<RunResult> execute(const Plan& plan,
                               const std::function<void(const Progress&)>& on_progress);

}  // namespace prostore::lab
