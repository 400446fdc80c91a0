#include "lab/sim/scenario_checks.h"

#include <fmt/format.h>

#include "core/error.h"
#include "lab/sim/testbed/simulated_testbed.h"

namespace prostore {
namespace {

// Nothing else may write where the program's file system is.
void check_program(const Scenario& scenario, const std::vector<ClientConfig>& clients,
                   const DiskShape& disk) {
  const ProgramConfig& program = scenario.program;
  program.check(disk.luns, disk.lun_size);
  for (const auto& [key, given] : {std::pair{"trace", !scenario.trace.path.empty()},
                                   {"until", !scenario.until.empty()},
                                   {"duration", scenario.duration > 0s}}) {
    if (given) {
      throw InputError(fmt::format("{}: a scenario with a program takes no {}; leave one out",
                                   scenario.engine.origin_of(key), key));
    }
  }
  for (const ClientConfig& client : clients) {
    if (client.lun == program.lun && client.workload.read_fraction < 1) {
      throw InputError(fmt::format(
          "{}: client {} would write over the program's file system; give it another lun than {}",
          client.origin, client.name, program.lun));
    }
  }
}

// Tries each change on a spare disk, so that a mistake shows before the run.
void check_changes(const Scenario& scenario) {
  for (const auto& [number, change] : scenario.changes) {
    if (!change.at || change.tunables.empty()) {
      throw InputError(fmt::format(
          R"({}: a change needs a time and a tunable, as in <change at="10s" scheduler="argon"/>)",
          change.origin));
    }
    SimulatedTestbed spare(scenario.engine);
    for (const Assignment& tunable : change.tunables) {
      spare.set(tunable);
    }
  }
}

}  // namespace

std::vector<ClientConfig> checked_clients(const Scenario& scenario, const DiskShape& disk) {
  std::vector<ClientConfig> clients = scenario.active_clients();
  for (const ClientConfig& client : clients) {
    client.check(disk.luns, disk.lun_size);
  }
  if (scenario.program.exists()) {
    check_program(scenario, clients, disk);
  }
  check_changes(scenario);
  return clients;
}

}  // namespace prostore
