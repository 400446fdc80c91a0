#include "lab/experiments/catalog.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "core/error.h"
#include "core/text_file.h"
#include "emulator/catalog.h"

namespace prostore::lab {
namespace {

struct BuiltinScenario {
  std::string_view name;
  std::string_view xml;
};

constexpr auto kScenarios = std::to_array<BuiltinScenario>({
#include "builtin_scenarios.inc"
});

}  // namespace

std::vector<Experiment> builtin_experiments() {
  std::vector<Experiment> experiments;
  for (const auto& [name, xml] : kScenarios) {
    if (xml.find("<experiment") != std::string_view::npos) {
      experiments.push_back(parse_experiment(std::string(xml), std::string(name)));
      experiments.back().file.clear();
    }
  }
  return experiments;
}

Experiment load_experiment(const std::string& name) {
  if (is_profile_path(name)) {
    return parse_experiment(read_text_file(name), name);
  }
  std::vector<std::string> names;
  for (Experiment& experiment : builtin_experiments()) {
    if (experiment.name == canonical_name(name)) {
      return std::move(experiment);
    }
    names.push_back(experiment.name);
  }
  throw InputError(fmt::format("unknown experiment \"{}\"; choose from {}, or give a FILE.xml",
                               name, fmt::join(names, ", ")));
}

}  // namespace prostore::lab
