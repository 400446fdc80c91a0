#include "lab/sim/scenario_inputs.h"

#include "emulator/catalog.h"
#include "lab/traces/trace_files.h"

namespace prostore {

std::vector<std::string> inputs_of(const Scenario& scenario) {
  std::vector<std::string> inputs = scenario.engine.plugins;
  if (is_profile_path(scenario.engine.disk)) {
    inputs.push_back(scenario.engine.disk);
  }
  for (const Assignment& original : scenario.replay.original) {
    if (original.key == "disk" && is_profile_path(original.value)) {
      inputs.push_back(original.value);
    }
  }
  for (const TraceConfig& trace : scenario.traces()) {
    std::ranges::copy(files_of_trace(trace.path), std::back_inserter(inputs));
  }
  return inputs;
}

}  // namespace prostore
