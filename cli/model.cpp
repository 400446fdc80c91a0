#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>
#include <ostream>

#include "cli/commands.h"
#include "cli/engine_flags.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "cli/plot.h"
#include "core/error.h"
#include "engine/hardware.h"
#include "experiments/model/report.h"
#include "traces/byte_source.h"
#include "traces/open_loop.h"
#include "traces/scaling.h"

namespace prostore::cli {
namespace {

constexpr int kDisksCompared = 8;  // Thesis 7.5.1.

struct ModelOptions {
  std::string trace;
  std::vector<Assignment> flags;
  std::string windows;
  std::string plot;
  bool json = false;
};

struct Config {
  EngineConfig engine;
  TraceOptions trace;
  PlacementConfig placement;
  Duration window = model::kDefaultWindow;

  void declare(Settings& settings) {
    Settings all;
    engine.declare(all);
    settings.declare("disk", engine.disk, "A built-in drive, or a profile's FILE.xml");
    for (const char* key : {"luns", "size", "disks", "layout", "stripe-unit", "gears", "gear-level",
                            "soft-state-at", "bucket-spacing"}) {
      settings.add(all.at(key));
    }
    trace.declare(settings);
    placement.declare(settings);
    settings.declare("window", window, {1ms, 1h}, "The time that each set of run-lengths covers");
  }
};

struct Candidate {
  model::Setup setup;
  model::Prediction prediction;

  std::string name() const { return setup.array.exists() ? setup.array.name() : "single"; }
};

std::vector<ArrayConfig> arrays_of(const EngineConfig& engine) {
  ArrayConfig geared = engine.array;
  geared.disks = engine.origins.contains("disks") ? geared.disks : kDisksCompared;
  if (engine.origins.contains("layout")) {
    return {geared};
  }
  if (geared.disks == 1) {
    return {engine.array};
  }
  std::vector<ArrayConfig> arrays{
      {},
      {.kind = geared.gear_level, .disks = geared.disks, .stripe_unit = geared.stripe_unit},
      geared,
      geared};
  arrays[2].kind = ArrayKind::kParaid;
  arrays[3].kind = ArrayKind::kEnhancedParaid;
  return arrays;
}

// All get the same LUNs, which the smallest of them must hold, so that one fingerprint serves.
std::vector<Candidate> candidates_of(EngineConfig engine) {
  if (canonical_name(engine.disk) == kNoDisk) {
    throw InputError("--disk: none has no mechanics to model; name a drive");
  }
  const Profile drive = blaming("--disk", [&] { return load_profile(engine.disk); });
  std::vector<Candidate> candidates;
  Bytes lun_size = kLargestSize;
  for (const ArrayConfig& array : arrays_of(engine)) {
    model::Setup& setup = candidates.emplace_back(Candidate{{drive, array}}).setup;
    setup.check([&engine](const std::string& key) { return engine.origin_of(key); });
    Settings tunables;
    setup.declare(tunables);
    for (const Assignment& tunable : engine.tunables) {
      tunables.apply(tunable);
    }
    engine.array = array;
    lun_size = std::min(
        lun_size, choose_lun_size(engine, {drive.name, drive.rpm, setup.capacity(engine.luns)}));
  }
  for (Candidate& candidate : candidates) {
    candidate.setup.in_use = lun_size * engine.luns;
  }
  return candidates;
}

model::Fingerprint fingerprint(const std::string& path, const Config& config, Bytes lun_size,
                               std::vector<std::string>& notes) {
  const int luns = config.engine.luns;
  Placement placement(ready_to_scale(config.placement, path, config.trace, luns), luns, lun_size);
  const auto reader = TraceReader::open(path, config.trace);
  model::Fingerprinter fingerprinter(config.window);
  OpenLoop loop;
  Duration arrival{};
  while (std::optional<TraceRecord> record = reader->next()) {
    blaming(display_name(path), [&] { loop.stamp(*record); });
    if (const auto* device = placement.place(*record); device != nullptr) {
      arrival = std::max(arrival, record->time);
      const Bytes offset = lun_size * (device->lun - 1) + record->offset;
      fingerprinter.add(record->op, Extent::covering(offset, record->size), arrival);
    }
  }
  for (const auto& found : {reader->notes(), placement.notes()}) {
    for (const std::string& note : found) {
      notes.push_back(fmt::format("{}: {}", display_name(path), note));
    }
  }
  if (loop.was_closed()) {
    notes.emplace_back("a closed loop is taken at the times at which the measured drive got it");
  }
  model::Fingerprint print = std::move(fingerprinter).finish();
  if (print.windows.empty()) {
    throw InputError(
        fmt::format("{}: no request with data is left to model; check the trace, "
                    "--devices and --oversize",
                    display_name(path)));
  }
  return print;
}

void check_outputs(const ModelOptions& options, const Config& config) {
  if (!options.plot.empty()) {
    check_plot_file(options.plot);
  }
  std::vector<std::string> inputs = files_of_trace(options.trace);
  inputs.push_back(config.engine.disk);
  check_rows_file("--windows", options.windows, inputs);
  check_output("--plot", options.plot, inputs);
}

void write_windows(std::ostream& out, const std::vector<Candidate>& candidates) {
  out << "layout,start_s,requests,bytes,mean_ms,bandwidth_bytes_per_s,spinning\n";
  for (const Candidate& candidate : candidates) {
    for (const model::WindowPrediction& window : candidate.prediction.windows) {
      out << fmt::format("{},{:.3f},{},{},{:.3f},{:.0f},{}\n", candidate.name(),
                         to_seconds(window.start), window.requests, window.bytes.count(),
                         to_milliseconds(window.latency), window.bytes_per_second(),
                         window.spinning);
    }
  }
}

void plot(const std::vector<Candidate>& candidates, const std::string& file) {
  Panel panel = latency_profile_panel();
  for (const Candidate& candidate : candidates) {
    panel.series.emplace_back(latency_profile(candidate.prediction)).name = candidate.name();
  }
  save_plot({panel}, file);
}

Table table_of(const std::vector<Candidate>& candidates) {
  Table rows{{"layout", "disks", "mean ms", "busy MB/s", "joules", "watts", "shifts", "copied MB"}};
  for (const Candidate& candidate : candidates) {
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

Json json_of(const model::Fingerprint& print, const std::vector<Candidate>& candidates) {
  std::size_t runs = 0;
  for (const auto& [start, window] : print.windows) {
    runs += window.size();
  }
  Json json = {{"disk", candidates.front().setup.drive.name},
               {"requests", candidates.front().prediction.requests()},
               {"window_ms", to_milliseconds(print.window)},
               {"windows", print.windows.size()},
               {"runs", runs}};
  for (const Candidate& candidate : candidates) {
    Json layout = {{"name", candidate.name()}, {"disks", candidate.setup.array.disks}};
    layout.update(prostore::describe(candidate.prediction));
    json["layouts"].push_back(std::move(layout));
  }
  return json;
}

void run_model(const ModelOptions& options) {
  Config config;
  Settings settings;
  config.declare(settings);
  config.engine.assign(options.flags, settings);
  check_outputs(options, config);

  std::vector<Candidate> candidates = candidates_of(config.engine);
  const model::Setup& first = candidates.front().setup;
  std::vector<std::string> notes = first.omissions();
  const model::Fingerprint print =
      fingerprint(options.trace, config, first.in_use / config.engine.luns, notes);
  for (Candidate& candidate : candidates) {
    candidate.prediction = model::predict(print, candidate.setup);
  }
  for (const std::string& note : notes) {
    spdlog::warn("{}", note);
  }
  if (!options.windows.empty()) {
    stream_to_file(options.windows, [&](std::ostream& out) { write_windows(out, candidates); });
  }
  if (!options.plot.empty()) {
    plot(candidates, options.plot);
  }
  if (options.json) {
    Json json = json_of(print, candidates);
    json["notes"] = notes;
    print_json(json);
  } else {
    print_line(format_table(table_of(candidates)));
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

  Config defaults;
  defaults.engine.array.disks = kDisksCompared;
  Settings settings;
  defaults.declare(settings);
  const auto take = [options](Assignment flag) { options->flags.push_back(std::move(flag)); };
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
