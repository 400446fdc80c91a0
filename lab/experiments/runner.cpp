#include "lab/experiments/runner.h"

#include <mutex>

#include "core/error.h"
#include "lab/experiments/model_check.h"
#include "lab/experiments/parallel.h"
#include "lab/experiments/trial.h"
#include "lab/programs/live_run.h"

namespace prostore::lab {
namespace {

using OnProgress = std::function<void(const Progress&)>;

RunResult simulate_beside_model(const Scenario& scenario) {
  ModelCheck check(scenario);
  SimulationResult raw =
      simulate(scenario, "", [&check](int lun, const Access& access) { check.add(lun, access); });
  const model::Prediction prediction = check.predict();
  raw.model = describe(prediction);
  std::ranges::copy(check.notes(), std::back_inserter(raw.notes));
  RunResult result = summarize(std::move(raw));
  result.simulated_profile = check.simulated_profile();
  result.modelled_profile = latency_profile(prediction);
  return result;
}

std::vector<RunResult> simulate_all(const Plan& plan, const OnProgress& on_progress) {
  std::vector<RunResult> results(plan.trials());
  std::size_t finished = 0;
  std::mutex mutex;
  run_in_parallel(results.size(), cores(), [&](std::size_t index) {
    const Run run = plan.trial(index);
    results[index] = plan.experiment.model ? simulate_beside_model(run.scenario)
                                           : summarize(simulate(run.scenario));
    const std::lock_guard lock(mutex);
    on_progress({++finished, run});
  });
  return results;
}

RunResult run_live(LiveRunner& runner, const Run& run, std::size_t finished,
                   const OnProgress& on_progress) {
  RunResult result =
      summarize(runner.run(run.scenario, [&](LiveRunner::Stage stage, Duration elapsed) {
        on_progress({finished, run, elapsed, stage == LiveRunner::Stage::kPreparing});
      }));
  if (result.readings["late-seconds"] > 0) {
    result.notes.emplace_back(
        "this machine did not always keep up with the model, so some latencies are too long; "
        "repeat the run when it is quiet");
  }
  return result;
}

}  // namespace

std::vector<RunResult> dry_run(const Plan& plan) {
  std::vector<RunResult> results;
  DryRun dry;
  for (const Run& run : plan.runs) {
    SimulationResult blank = dry.of(run.scenario);
    if (run.scenario.program.exists()) {
      dry_run_program(run.scenario, blank);
    }
    if (plan.experiment.model) {
      blank.model = describe(ModelCheck(run.scenario).predict());
    }
    results.push_back(summarize(std::move(blank)));
  }
  return results;
}

std::vector<RunResult> execute(const Plan& plan, const OnProgress& on_progress) {
  if (plan.mode == Mode::kSimulated) {
    return simulate_all(plan, on_progress);
  }
  if (plan.experiment.model) {
    throw InputError("--live: the analytic model is compared with simulated runs; leave it out");
  }
  std::vector<RunResult> results;
  LiveRunner runner;
  while (results.size() < plan.trials()) {
    const Run run = plan.trial(results.size());
    results.push_back(run_live(runner, run, results.size(), on_progress));
    on_progress({results.size(), run});
  }
  return results;
}

}  // namespace prostore::lab
