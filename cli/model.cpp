#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "cli/commands.h"
#include "cli/engine_flags.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "cli/plot.h"
#include "lab/analytic/report.h"
#include "lab/traces/trace_files.h"

namespace prostore::cli {
namespace {

struct ModelOptions {
  std::string trace;
  std::vector<Assignment> flags;
  std::string windows;
  std::string plot;
  bool json = false;
};

void check_outputs(const ModelOptions& options, const model::ComparisonConfig& config) {
  if (!options.plot.empty()) {
    check_plot_file(options.plot);
  }
  std::vector<std::string> inputs = files_of_trace(options.trace);
  inputs.push_back(config.engine.disk);
  check_rows_file("--windows", options.windows, inputs);
  check_output("--plot", options.plot, inputs);
}

Table table_of(const std::vector<model::Candidate>& candidates) {
  Table rows{{"layout", "disks", "mean ms", "busy MB/s", "joules", "watts", "shifts", "copied MB"}};
  for (const model::Candidate& candidate : candidates) {
    const model::Prediction& result = candidate.prediction;
    rows.push_back({candidate.name(), fmt::to_string(candidate.setup.array.disks),
                    fmt::format("{:.3f}", to_milliseconds(result.mean_latency())),
                    fmt::format("{:.2f}", result.bytes_per_second() / 1e6),
                    fmt::format("{:.1f}", result.energy.joules()),
                    fmt::format("{:.2f}", result.energy.joules() / to_seconds(result.duration)),
                    fmt::to_string(result.shifts_up + result.shifts_down),
                    fmt::format("{:.1f}", double(result.copied.count()) / 1e6)});
  }
  return rows;
}

void run_model(const ModelOptions& options) {
  model::ComparisonConfig config;
  Settings settings;
  config.declare(settings);
  config.engine.assign(options.flags, settings);
  check_outputs(options, config);

  const model::Comparison comparison = model::compare_layouts(options.trace, config);
  for (const std::string& note : comparison.notes) {
    spdlog::warn("{}", note);
  }
  if (!options.windows.empty()) {
    stream_to_file(options.windows, [&](std::ostream& out) { write_windows(out, comparison); });
  }
  if (!options.plot.empty()) {
    save_plot({latency_profile_panel(comparison)}, options.plot);
  }
  if (options.json) {
    print_json(prostore::describe(comparison));
  } else {
    print_line(format_table(table_of(comparison.candidates)));
  }
}

std::string describe_model_keys() {
  model::Setup setup;
  Settings settings;
  setup.declare(settings);
  return "Tunables, for --set (drive.* defaults come from the disk):\n" +
         describe_settings(settings);
}

}  // namespace

void add_model(const Arguments& root) {
  const auto options = std::make_shared<ModelOptions>();
  const Arguments command =
      root.subcommand("model", "Predict a trace's latency, bandwidth and energy from equations",
                      [options] { run_model(*options); });
  command.required("TRACE", options->trace, "A trace's file, or - for standard input");

  model::ComparisonConfig defaults;
  defaults.engine.array.disks = model::kDisksCompared;
  Settings settings;
  defaults.declare(settings);
  const auto take = [options](Assignment flag) { add_assignment(options->flags, std::move(flag)); };
  command.settings(settings, take);
  command.each(
      "--set", "KEY=VALUE",
      [take](const std::string& text) { take(parse_assignment(text, "--set")); },
      "A tunable's value");
  command.optional("--windows", options->windows, "Write a row for each window to this CSV file");
  command.optional("--plot", options->plot, "Draw the sorted latencies in this .svg or .png file");
  command.flag("--json", options->json, "Print JSON");
  command.footer(describe_model_keys);
}

}  // namespace prostore::cli
