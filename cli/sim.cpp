#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <memory>
#include <ostream>

#include "cli/commands.h"
#include "cli/engine_flags.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "core/error.h"
#include "engine/trace_events.h"
#include "lab/sim/memory.h"
#include "lab/sim/results/report.h"
#include "lab/sim/scenario_inputs.h"
#include "lab/sim/testbed/simulated_testbed.h"

namespace prostore::cli {
namespace {

struct SimOptions {
  std::string file;
  std::vector<Assignment> flags;
  std::string requests;
  std::string timeline;
  bool json = false;
};

std::vector<std::string> row(const std::string& name, const std::string& lun, const Tally& tally) {
  const auto ms = [](Duration time) { return fmt::format("{:.3f}", to_milliseconds(time)); };
  const Histogram latency = tally.latency();
  const Bytes bytes = tally.reads.bytes + tally.writes.bytes;
  return {name,
          lun,
          fmt::to_string(latency.count()),
          fmt::format("{:.1f}", tally.per_second(latency.count())),
          fmt::format("{:.2f}", tally.per_second(bytes.count()) / 1e6),
          ms(latency.mean()),
          ms(latency.percentile(50)),
          ms(latency.percentile(95)),
          ms(latency.percentile(99)),
          ms(latency.max())};
}

void print_report(const SimulationResult& result) {
  Table rows{{"client", "LUN", "requests", "IOPS", "MB/s", "mean ms", "p50", "p95", "p99", "max"}};
  for (const ClientResult& client : result.clients) {
    rows.push_back(row(client.name, fmt::to_string(client.lun), client.tally));
  }
  if (result.clients.size() > 1) {
    rows.push_back(row("(all)", "", result.total));
  }
  const Json& disk = result.engine["disk"];
  const Json& signals = result.engine["signals"];
  print_line(format_table(rows));
  print_line(fmt::format("\n{} was busy for {:.3f} s of {:.3f} s, and sent {} pulls and {} pushes.",
                         plain(disk["name"]), disk["busy_s"].get<double>(),
                         to_seconds(result.total.last_completion.time_since_epoch()),
                         plain(signals["pull"]), plain(signals["push"])));
  if (const Json& energy = result.engine["energy"]; !energy.is_null()) {
    print_line(fmt::format("It used {:.0f} J, or {:.1f} W, with {} spin-ups.",
                           energy["joules"].get<double>(), energy["watts"].get<double>(),
                           plain(energy["spin_ups"])));
  }
}

void check_outputs(const SimOptions& options, const Scenario& scenario) {
  std::vector<std::string> inputs = inputs_of(scenario);
  inputs.push_back(options.file);
  check_rows_file("--requests", options.requests, inputs);
  check_rows_file("--timeline", options.timeline, inputs);
}

SimulationResult simulate_with_timeline(const Scenario& scenario, const SimOptions& options) {
  if (!options.requests.empty() && same_place(options.requests, options.timeline)) {
    throw InputError("--timeline: that is the file of --requests; choose another");
  }
  SimulatedTestbed testbed(scenario.engine);
  SimulationResult result;
  stream_to_file(options.timeline, [&](std::ostream& out) {
    const TraceEvents events(testbed.engine(), [&out](std::string_view text) { out << text; });
    result = run_scenario(scenario, testbed, options.requests);
  });
  return result;
}

void sim(const SimOptions& options) {
  Scenario scenario;
  if (!options.file.empty()) {
    scenario.read(options.file);
  }
  scenario.assign(options.flags);
  check_outputs(options, scenario);
  limit_own_memory();

  const SimulationResult result =
      options.timeline.empty()
          ? simulate(scenario, options.requests)
          : within_memory(scenario, [&] { return simulate_with_timeline(scenario, options); });
  for (const std::string& note : result.notes) {
    spdlog::warn("{}", note);
  }
  if (options.json) {
    print_json(describe(result));
  } else {
    print_report(result);
  }
}

std::string describe_client_keys() {
  ClientConfig client;
  Settings settings;
  client.declare(settings);
  return "Settings of a <client>, also for --set client.NAME.KEY=VALUE (it has no cache unless "
         "`cache` is given):\n" +
         describe_settings(settings) + "\n\n" + describe_tunables();
}

}  // namespace

void add_sim(const Arguments& root) {
  const auto options = std::make_shared<SimOptions>();
  const Arguments command = root.subcommand("sim", "Run a trace or a scenario on a virtual clock",
                                            [options] { sim(*options); });
  command.optional("SCENARIO.xml", options->file, "A disk and its clients; flags override it");

  Scenario defaults;
  Settings settings;
  defaults.declare(settings);
  add_engine_flags(command, settings, options->flags);
  command.optional("--requests", options->requests,
                   "Write a row for each request to this CSV file");
  command.optional("--timeline", options->timeline, "Write a timeline for Perfetto to this file");
  command.flag("--json", options->json, "Print JSON");
  command.footer(describe_client_keys);
}

}  // namespace prostore::cli
