#include "lab/experiments/trial.h"

#include <fmt/format.h>

#include "core/error.h"
#include "lab/sim/results/report.h"
#include "lab/traces/byte_source.h"
#include "lab/traces/trace_files.h"

namespace prostore::lab {
namespace {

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

std::vector<std::string> check_trace(const TraceConfig& trace, int luns) {
  if (is_pipe(trace.path)) {
    throw InputError(fmt::format(
        "{}: each run reads the trace, and a pipe can be read only once; save it to a file",
        display_name(trace.path)));
  }
  return clients_of(trace, luns);
}

// Returns every setting that affects how the trace is read, for use as a cache key.
std::vector<std::string> trace_settings(TraceConfig trace, int luns) {
  Settings settings;
  trace.declare(settings);
  std::vector<std::string> values{to_text(luns), to_text(trace.number)};
  for (const Setting& setting : settings.all()) {
    values.push_back(setting.get());
  }
  return values;
}

}  // namespace

RunResult summarize(SimulationResult raw) {
  const auto json = std::make_shared<Json>(describe(raw));
  RunResult result{std::move(raw.clients), std::move(raw.total), json, {}, std::move(raw.notes)};
  add_readings(*json, "", result.readings);
  result.tool = raw.program.is_null() ? "" : raw.program["tool"];
  return result;
}

SimulationResult DryRun::of(const Scenario& scenario) {
  SimulationResult blank = dry_run(scenario);
  for (const TraceConfig& trace : scenario.traces()) {
    const std::vector<std::string> key = trace_settings(trace, scenario.engine.luns);
    if (!trace_clients_.contains(key)) {
      trace_clients_.emplace(key, check_trace(trace, scenario.engine.luns));
    }
    if (!scenario.replay.exists()) {
      for (const std::string& name : trace_clients_.at(key)) {
        blank.clients.push_back({.name = name});
      }
    }
  }
  return blank;
}

}  // namespace prostore::lab
