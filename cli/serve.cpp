#include <spdlog/spdlog.h>

#include <memory>

#include "cli/commands.h"
#include "cli/output.h"
#include "engine/engine.h"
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

std::string describe_tunables() {
  Clock clock;
  const Engine engine(clock, {});
  Table rows;
  for (const Setting& setting : engine.tunables().all()) {
    rows.push_back({"", setting.key, setting.get(), setting.help});
  }
  return "Tunables, for --set, the XML file and `ctl set` (drive.* defaults come from the "
         "disk):\n" +
         format_table(rows);
}

}  // namespace

void add_serve(const Arguments& root) {
  const auto options = std::make_shared<Options>();
  const auto take = [options](Assignment flag) { options->flags.push_back(std::move(flag)); };
  const Arguments command =
      root.subcommand("serve", "Serve an emulated disk over iSCSI", [options] { serve(*options); });
  command.optional("CONFIG.xml", options->file, "Settings; flags override them");

  TargetConfig defaults;
  Settings settings;
  defaults.declare(settings);
  command.settings(settings, take);
  command.each(
      "--enable", "APP,...",
      [take](const std::string& apps) {
        take({"enable", apps, "--enable"});
      },
      "Apps to start with: flush");
  command.each(
      "--set", "KEY=VALUE",
      [take](const std::string& text) { take(parse_assignment(text, "--set")); },
      "A tunable's first value");
  command.footer(describe_tunables);
}

}  // namespace prostore::cli
