#include "initiator_shim/agent/agent.h"

#include <memory>

#include "cli/commands.h"
#include "cli/output.h"

namespace prostore::cli {

void add_agent(const Arguments& root) {
  struct AgentOptions {
    AgentConfig config;
    Settings settings;
  };
  const auto options = std::make_shared<AgentOptions>();
  const Arguments command = root.subcommand(
      "agent", "Obey signals with the kernel's page cache, for an open-iscsi LUN or a Xen disk",
      [options] {
        run_agent(options->config, [&] { print_line("ready " + options->config.device); });
      });
  command.required("DEVICE", options->config.device,
                   "The disk, such as /dev/sdb, or /dev/xvda in a DomU");
  options->config.declare(options->settings);
  command.settings(options->settings);
}

}  // namespace prostore::cli
