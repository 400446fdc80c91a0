#include "experiments/lab/runner.h"

#include <fmt/format.h>
#include <sched.h>

#include <atomic>
#include <mutex>
#include <thread>

#include "core/error.h"
#include "experiments/lab/model_check.h"
#include "experiments/program/live_run.h"
#include "experiments/report.h"
#include "traces/byte_source.h"
#include "traces/trace_files.h"

namespace prostore::lab {
namespace {

using OnProgress = std::function<void(const Progress&)>;

void add_readings(const Json& json, const std::string& key,
                  std::map<std::string, double>& readings) {
  if (json.is_number()) {
    readings[canonical_name(key)] = json.get<double>();
  } else if (json.is_structured()) {
    for (const auto& item : json.items()) {
      const bool named = json.is_array() && item.value().contains("name");
      const std::string part = named ? item.value()["name"].get<std::string>() : item.key();
      add_readings(item.value(), key.empty() ? part : fmt::format("{}.{}", key, part), readings);
    }
  }
}

RunResult digest(SimulationResult raw) {
  const auto json = std::make_shared<Json>(describe(raw));
  RunResult result{std::move(raw.clients), std::move(raw.total), json, {}, std::move(raw.notes)};
  add_readings(*json, "", result.readings);
  result.tool = raw.program.is_null() ? "" : raw.program["tool"];
  return result;
}

RunResult simulate_beside_model(const Scenario& scenario) {
  ModelCheck check(scenario);
  SimulationResult raw =
      simulate(scenario, "", [&check](int lun, const Access& access) { check.add(lun, access); });
  const model::Prediction prediction = check.predict();
  raw.model = describe(prediction);
  std::ranges::copy(check.notes(), std::back_inserter(raw.notes));
  RunResult result = digest(std::move(raw));
  result.simulated_profile = check.simulated_profile();
  result.modelled_profile = latency_profile(prediction);
  return result;
}

std::vector<std::string> check_trace(const Scenario& scenario) {
  const std::string& path = scenario.trace.path;
  if (is_pipe(path)) {
    throw InputError(fmt::format(
        "{}: each run reads the trace, and a pipe can be read only once; save it to a file",
        display_name(path)));
  }
  return clients_of(scenario.trace, scenario.engine.luns);
}

// Those that this process may use, which in a container are fewer than the machine's.
std::size_t cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

std::vector<RunResult> simulate_all(const Plan& plan, const OnProgress& on_progress) {
  std::vector<RunResult> results(plan.trials());
  // Runs start in order and none is abandoned, so the first error is the same on any machine.
  std::map<std::size_t, std::exception_ptr> errors;
  std::atomic<std::size_t> next = 0;
  std::size_t finished = 0;
  std::mutex mutex;
  const auto work = [&] {
    for (std::size_t index = next++; index < results.size(); index = next++) {
      try {
        const Run run = plan.trial(index);
        results[index] = plan.experiment.model ? simulate_beside_model(run.scenario)
                                               : digest(simulate(run.scenario));
        const std::lock_guard lock(mutex);
        on_progress({++finished, run});
      } catch (...) {
        const std::lock_guard lock(mutex);
        errors[index] = std::current_exception();
        next = results.size();
      }
    }
  };
  {
    std::vector<std::jthread> helpers(std::min(cores(), results.size()) - 1);
    std::ranges::generate(helpers, [&work] { return std::jthread(work); });
    work();
  }
  if (!errors.empty()) {
    std::rethrow_exception(errors.begin()->second);
  }
  return results;
}

RunResult run_live(LiveRunner& runner, const Run& run, std::size_t finished,
                   const OnProgress& on_progress) {
  RunResult result =
      digest(runner.run(run.scenario, [&](LiveRunner::Stage stage, Duration elapsed) {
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

std::vector<RunResult> rehearse(const Plan& plan) {
  std::vector<RunResult> results;
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> trace_clients;
  for (const Run& run : plan.runs) {
    SimulationResult blank = rehearse(run.scenario);
    if (run.scenario.program.exists()) {
      rehearse_program(run.scenario, blank);
    }
    if (plan.experiment.model) {
      blank.model = describe(ModelCheck(run.scenario).predict());
    }
    const TraceConfig& trace = run.scenario.trace;
    const auto [known, is_new] = trace_clients.try_emplace({trace.path, trace.placement.devices});
    if (is_new && !trace.path.empty()) {
      known->second = check_trace(run.scenario);
    }
    for (const std::string& name : known->second) {
      if (!run.scenario.replay.exists()) {
        blank.clients.push_back({.name = name});
      }
    }
    results.push_back(digest(std::move(blank)));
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
