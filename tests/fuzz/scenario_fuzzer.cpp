// Scenario and experiment files, as far as the checks before a run. No trace or program is opened.
#include "apps/plugin/paths.h"
#include "lab/experiments/plan.h"
#include "lab/sim/simulation.h"
#include "tests/fuzz/fuzzer.h"

namespace prostore::fuzz {
namespace {

// As a key, or as the value of a sweep's key.
bool names_a_plugin(const Assignment& assignment) {
  return canonical_name(assignment.key + ' ' + assignment.value).find(kPluginKey) !=
         std::string::npos;
}

void check(const Scenario& scenario) {
  const auto names_a_file = [](const Assignment& each) { return is_profile_path(each.value); };
  if (!is_profile_path(scenario.engine.disk) &&
      std::ranges::none_of(scenario.replay.original, names_a_file)) {
    dry_run(scenario);
  }
}

}  // namespace

void test(std::string_view input) {
  const std::vector<Assignment> content = parse_scenario(input, "f.xml");
  if (std::ranges::any_of(content, names_a_plugin)) {
    return;
  }
  if (std::ranges::none_of(content, belongs_to_experiment)) {
    Scenario scenario;
    scenario.read(content, "");
    check(scenario);
    return;
  }
  const lab::Experiment experiment = lab::parse_experiment(std::string(input), "f.xml");
  const lab::Mode mode = experiment.live.empty() ? lab::Mode::kSimulated : lab::Mode::kLive;
  check(lab::make_plan(experiment, mode, {}).runs.back().scenario);
}

}  // namespace prostore::fuzz
