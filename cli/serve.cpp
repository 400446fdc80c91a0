#include <spdlog/spdlog.h>

#include <memory>

#include "cli/commands.h"
#include "cli/engine_flags.h"
#include "cli/output.h"
#include "os/signals.h"
#include "target/supervisor/server.h"

namespace prostore::cli {
namespace {

struct Options {
  std::string file;
  std::vector<Assignment> flags;
};

void serve(const Options& options) {
  TargetConfig config;
  if (!options.file.empty()) {
    config.read(options.file);
  }
  config.assign(options.flags, {});

  survive_broken_pipes();  // The disk's data must not go with whoever was reading the log.
  EventLoop loop;
  const StopRequests stop(loop);
  const Server server(loop, config);
  spdlog::info("the control socket is {}", server.control_path().string());
  for (const std::string& url : server.urls()) {
    print_line("ready " + url);
  }
  loop.run_until([&stop] { return stop.count() > 0; });
}

}  // namespace

void add_serve(const Arguments& root) {
  const auto options = std::make_shared<Options>();
  const Arguments command =
      root.subcommand("serve", "Serve an emulated disk over iSCSI", [options] { serve(*options); });
  command.optional("CONFIG.xml", options->file, "Settings; flags override them");

  TargetConfig defaults;
  Settings settings;
  defaults.declare(settings);
  add_engine_flags(command, settings, options->flags);
  command.footer(describe_tunables);
}

}  // namespace prostore::cli
