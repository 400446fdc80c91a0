#pragma once

#include <fmt/format.h>

#include "lab/sim/results/report.h"
#include "os/temporary_directory.h"
#include "tests/support/helpers.h"

namespace prostore {

// Simulates a scenario with these attributes and clients, and gives what `sim --json` would print.
inline Json simulated(const std::string& attributes, const std::string& clients,
                      const std::vector<Assignment>& flags = {}) {
  const TemporaryDirectory folder;
  Scenario scenario;
  scenario.read(write_file(folder.path() / "s.xml",
                           fmt::format("<scenario {}>{}</scenario>", attributes, clients)));
  scenario.assign(flags);
  return describe(simulate(scenario));
}

inline double figure_of(const Json& result, int client, const std::string& key) {
  return result["clients"][client].at(Json::json_pointer("/" + key));
}

}  // namespace prostore
