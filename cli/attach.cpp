#include <memory>

#include "cli/commands.h"
#include "cli/output.h"
#include "initiator_shim/attach/attachment.h"

namespace prostore::cli {

void add_attach(const Arguments& root) {
  struct AttachOptions {
    AttachConfig config;
    Settings settings;
  };
  const auto options = std::make_shared<AttachOptions>();
  const Arguments command = root.subcommand(
      "attach", "Present a LUN as a file or block device, and obey its signals", [options] {
        run_attachment(options->config,
                       [](const std::string& path) { print_line("ready " + path); });
      });
  command.required("URL", options->config.url, "iscsi://HOST:PORT/IQN/LUN, as serve prints it");
  command.required("DIR", options->config.folder, "The folder in which the file `disk` appears");
  options->config.declare(options->settings);
  command.settings(options->settings);
}

}  // namespace prostore::cli
