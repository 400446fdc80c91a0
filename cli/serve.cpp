#include <spdlog/spdlog.h>

#include <map>
#include <memory>
#include <nlohmann/json.hpp>

#include "cli/commands.h"
#include "cli/engine_flags.h"
#include "cli/output.h"
#include "core/error.h"
#include "os/signals.h"
#include "target/control/control_client.h"
#include "target/supervisor/server.h"

namespace prostore::cli {
namespace {

struct ServeOptions {
  std::string file;
  // The file of each recording, keyed by the control method that starts it.
  std::map<std::string, std::string> recordings;
  std::vector<Assignment> flags;
};

// The good copies of unverified writes are lost when the server stops.
void warn_of_unverified_writes(const Server& server, const std::string& store) {
  try {
    const Json stats = ControlClient(server.control_path()).call("stats", Json::object());
    if (const auto pending = stats["read_after_write"]["pending"].get<std::int64_t>();
        pending > 0) {
      spdlog::warn("{} write(s) to {} were not verified yet; any that failed stay wrong", pending,
                   store);
    }
  } catch (const Failure& error) {
    spdlog::debug("{}", error.what());
  }
}

// Whoever started it, a recording must be on file before the server goes.
void finish_recording(const Server& server, const std::string& method) {
  try {
    const Json status = ControlClient(server.control_path()).call(method, Json::object());
    if (!status["error"].is_null()) {
      spdlog::error("{}", plain(status["error"]));
    }
  } catch (const Failure& error) {
    spdlog::debug("{}", error.what());
  }
}

void serve(const ServeOptions& options) {
  TargetConfig config;
  if (!options.file.empty()) {
    config.read(options.file);
  }
  config.assign(options.flags, {});

  survive_broken_pipes();  // The server must not die, and lose its data, if the log's reader exits.
  EventLoop loop;
  const StopRequests stop(loop);
  const Server server(loop, config);
  for (const auto& [method, file] : options.recordings) {
    if (!file.empty()) {
      ControlClient(server.control_path())
          .call(method, {{"file", std::filesystem::absolute(file).string()}});
    }
  }
  spdlog::info("the control socket is {}", server.control_path().string());
  for (const std::string& url : server.urls()) {
    print_line("ready " + url);
  }
  loop.run_until([&stop] { return stop.count() > 0; });
  for (const auto& [method, file] : options.recordings) {
    finish_recording(server, method);
  }
  if (!config.store.empty()) {
    warn_of_unverified_writes(server, config.store);
  }
}

}  // namespace

void add_serve(const Arguments& root) {
  const auto options = std::make_shared<ServeOptions>();
  const Arguments command =
      root.subcommand("serve", "Serve an emulated disk over iSCSI", [options] { serve(*options); });
  command.optional("CONFIG.xml", options->file, "Settings; flags override them");
  command.optional("--record", options->recordings["record"],
                   "Record the traffic in this new file, as a trace");
  command.optional("--timeline", options->recordings["timeline"],
                   "Write a timeline for Perfetto to this new file");

  TargetConfig defaults;
  Settings settings;
  defaults.declare(settings);
  add_engine_flags(command, settings, options->flags);
  command.footer(describe_tunables);
}

}  // namespace prostore::cli
