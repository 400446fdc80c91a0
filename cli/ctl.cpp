#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spdlog/spdlog.h>
#include <sys/epoll.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "cli/commands.h"
#include "cli/output.h"
#include "core/error.h"
#include "emulator/array/controls.h"
#include "emulator/faults/fault_plan.h"
#include "os/signals.h"
#include "target/control/control_client.h"
#include "target/control/control_path.h"
#include "target/target_config.h"

namespace prostore::cli {
namespace {

struct CtlOptions {
  std::string control;
  bool json = false;
  std::map<std::string, std::string> parameters;
  // These are passed on even if empty, since leaving one out asks for a different sort of fault.
  std::map<std::string, std::optional<std::string>> of_fault;
  std::optional<std::string> file;

  ControlClient connect() const {
    return ControlClient(control.empty() ? default_control_path() : std::filesystem::path(control));
  }
};

void call(const CtlOptions& options, const std::string& method) {
  Json parameters = Json::object();
  for (const auto& [name, value] : options.parameters) {
    if (!value.empty()) {
      parameters[name] = value;
    }
  }
  for (const auto& [name, value] : options.of_fault) {
    if (value) {
      parameters[name] = *value;
    }
  }
  if (options.file) {
    if (options.file->empty()) {
      throw InputError("FILE is empty; name a new file, or leave it out to stop");
    }
    parameters["file"] = std::filesystem::absolute(*options.file).string();
  }
  const Json result = options.connect().call(method, parameters);
  if (const auto late = result.value("late_seconds", std::int64_t{0}); late > 0) {
    spdlog::warn("the host did not keep up with the model during {} s; see lateness_us", late);
  }
  if (method == "set" && result.value("drive.write-cache.enabled", false)) {
    spdlog::warn("{}", kWriteCacheWarning);
  }
  if (options.json) {
    print_json(result);
  } else if (method == "config" || method == "metrics") {
    fmt::print("{}", result.front().get<std::string>());
  } else if (method == "get" && !parameters.empty()) {
    print_line(plain(result.front()));
  } else {
    print_line(format_table(flatten(result)));
  }
}

std::string describe(const Json& event) {
  std::string line = fmt::format("{:11.6f}  {:4}  {:8}", event.value("time_s", 0.0),
                                 event.value("kind", ""), event.value("event", ""));
  for (const char* key : {"id", "lun", "offset", "bytes", "done_bytes", "dirty_bytes", "client"}) {
    if (!event.value(key, Json()).is_null()) {
      line += fmt::format("  {}={}", key, plain(event[key]));
    }
  }
  return line;
}

void watch(const CtlOptions& options) {
  EventLoop loop;
  const StopRequests stop(loop);
  ControlClient client = options.connect();
  client.call("watch", Json::object());
  spdlog::info("watching signals until Ctrl-C");

  const auto print_events = [&] {
    for (Json event = client.next_notification(); !event.is_null();
         event = client.next_notification()) {
      if (options.json) {
        print_json(event);
      } else {
        print_line(describe(event));
      }
    }
  };
  print_events();
  bool serving = true;
  const Watch readable(loop, client.fd(), EPOLLIN, [&](std::uint32_t /*events*/) {
    serving = client.receive();
    print_events();
  });
  loop.run_until([&] { return !serving || stop.count() > 0; });
}

}  // namespace

void add_ctl(const Arguments& root) {
  const auto options = std::make_shared<CtlOptions>();
  const Arguments ctl = root.group("ctl", "Inspect and tune a running disk");
  ctl.optional("--control", options->control, "The server's control socket");
  ctl.flag("--json", options->json, "Print JSON");
  const auto method = [&](const std::string& name, const std::string& help) {
    return ctl.subcommand(name, help, [options, name] { call(*options, name); });
  };
  auto& parameters = options->parameters;

  method("stats", "Print statistics");
  method("metrics", "Print statistics as text for Prometheus");
  ctl.subcommand("watch", "Print signals as they happen", [options] { watch(*options); });
  method("enable", "Start an app").required("APP", parameters["app"], "The app, or auto");
  method("disable", "Stop an app").required("APP", parameters["app"], "The app, or auto");
  method("get", "Print one tunable, or all").optional("KEY", parameters["key"], "The tunable");
  const Arguments set = method("set", "Change a tunable; `serve --help` describes them");
  set.required("KEY", parameters["key"], "The tunable");
  set.required("VALUE", parameters["value"], "Its new value");
  method("config", "Print the present settings as a CONFIG.xml");

  method("record", "Record the disk's traffic as a trace, or stop that")
      .optional("FILE", options->file, "A new file, for blktrace's format; without it, stop");
  method("timeline", "Write a timeline for Perfetto, or stop that")
      .optional("FILE", options->file, "A new file; without it, stop");

  const Arguments fault = method("fault", "Inject a fault");
  fault.required("KIND", parameters["kind"],
                 fmt::format("{} or {}", fmt::join(kFaultNames, ", "), kMemberFailure));
  fault.optional("--count", options->of_fault["count"],
                 "How many of the next requests, or members (default: 1)");
  fault.optional("--rate", options->of_fault["rate"],
                 "Or the chance for each request; 0 ends that");
  fault.optional("--seed", options->of_fault["seed"], "Chooses which requests fail, and where");
  fault.optional("--member", options->of_fault["member"], "For member-failure: which, from 1");
  fault.optional("--after", options->of_fault["after"],
                 "For power-loss: not now, but as this many more writes have arrived");
  fault.optional("--offset", options->of_fault["offset"],
                 "For medium-error and remap: now, at this place");
  fault.optional("--size", options->of_fault["size"], "How much from there (default: one sector)");
  fault.optional("--lun", options->of_fault["lun"], "The LUN of the offset (default: 1)");

  const Arguments push = method("push", "Send a PUSH to a LUN's shims");
  const Arguments pull = method("pull", "Send a PULL to a LUN's shims");
  for (const Arguments& signal : {push, pull}) {
    signal.required("SIZE", parameters["size"], "How much");
    signal.optional("--lun", parameters["lun"], "The LUN (default: 1)");
  }
  push.required("OFFSET", parameters["offset"], "Where");
  pull.optional("OFFSET", parameters["offset"], "Where; without it, the oldest dirty data");
}

}  // namespace prostore::cli
