#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "cli/disk.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "core/error.h"
#include "emulator/catalog.h"
#include "emulator/hdd/profile_tables.h"
#include "emulator/hdd/profile_xml.h"
#include "lab/calibration/agreement.h"
#include "lab/calibration/disksim_import.h"
#include "lab/calibration/fit.h"

namespace prostore::cli {
namespace {

constexpr std::size_t kPlotPoints = 500;
// A demerit above this share of the mean service time is no match at all.
constexpr double kWorstMatch = 0.25;

struct CalibrationOptions {
  std::string input;
  std::string output;
  std::string device;
  bool think_first = false;
  TraceOptions trace;
  Settings trace_settings;

  MeasuredTrace load_trace(const HddProfile& profile) const {
    MeasuredTrace loaded = load_measured_trace(input, trace, profile, think_first);
    for (const std::string& note : loaded.notes) {
      spdlog::warn("{}", note);
    }
    return loaded;
  }
};

// Parses the XML before writing it, so that a profile that could not be loaded is never saved.
void save(const HddProfile& profile, const std::string& file) {
  const std::string xml = to_xml(profile);
  with_error_context("the result is not a valid profile", [&] { parse_hdd_profile(xml, file); });
  write_file(file, xml);
}

void import(const DiskOptions& shared, const CalibrationOptions& options) {
  const Import result = import_disksim(options.input, options.device);
  for (const std::filesystem::path& input : result.inputs) {
    check_output("-o", options.output, {input});
  }
  save(result.profile, options.output);
  if (shared.json) {
    print_json({{"name", result.profile.name},
                {"capacity_bytes", result.profile.capacity.count()},
                {"notes", result.notes},
                {"ignored", result.ignored}});
    return;
  }
  for (const auto& [block, parameters] : result.ignored) {
    print_line(fmt::format("ignored in {}: {}", block, fmt::join(parameters, "; ")));
  }
  for (const std::string& note : result.notes) {
    print_line("note: " + note);
  }
  print_line(fmt::format("wrote {}: {}, {:.2f} GB in {} zones", options.output,
                         result.profile.description, double(result.profile.capacity.count()) / 1e9,
                         result.profile.layout.zones.size()));
}

Json describe(const Agreement& agreement) {
  return {{"demerit_ms", to_milliseconds(agreement.demerit)},
          {"mean_absolute_error_ms", to_milliseconds(agreement.mean_absolute_error)},
          {"measured_mean_ms", to_milliseconds(agreement.measured_mean)},
          {"modelled_mean_ms", to_milliseconds(agreement.modelled_mean)}};
}

Json judge(const HddProfile& profile, const MeasuredTrace& trace) {
  return describe(
      compare(trace.measured, service_times(profile, trace.requests, trace.closed_loop)));
}

void fit(const DiskOptions& shared, const CalibrationOptions& options) {
  check_output("-o", options.output, {options.input});
  const HddProfile profile = load_hdd_profile(shared.disk);
  const MeasuredTrace trace = options.load_trace(profile);
  const std::size_t used = std::min(trace.requests.size(), kMostRequestsToFit);
  spdlog::info("fitting to the first {} of {} requests", used, trace.requests.size());
  Fit result = with_error_context(options.input, [&] { return prostore::fit(profile, trace); });
  result.profile.source += fmt::format("{}fitted to {}", profile.source.empty() ? "" : "; ",
                                       std::filesystem::path(options.input).filename().string());
  save(result.profile, options.output);
  if (result.spindle && result.spindle->think_times_shifted) {
    spdlog::info(
        "by the platters' rotation, each think time belongs one request earlier; `disk "
        "validate --think-first` reads a trace that way");
  }

  const Json before = judge(profile, trace);
  const Json after = judge(result.profile, trace);
  if (after["demerit_ms"] > kWorstMatch * after["measured_mean_ms"].get<double>()) {
    spdlog::warn(
        "the fitted profile is still far from the trace; check the unit of its times, and start "
        "from a profile of that drive");
  }
  Json changes = Json::object();
  Table rows = {{"", "before", "after"}};
  for (const Fit::Change& change : result.changes) {
    changes[change.key] = {{"before", change.before}, {"after", change.after}};
    rows.push_back({change.key, change.before, change.after});
  }
  rows.emplace_back();
  for (const auto& figure : before.items()) {
    rows.push_back({figure.key(), fmt::format("{:.3f}", figure.value().get<double>()),
                    fmt::format("{:.3f}", after[figure.key()].get<double>())});
  }
  if (shared.json) {
    print_json({{"requests", used}, {"before", before}, {"after", after}, {"changes", changes}});
  } else {
    print_line(
        fmt::format("{}\n\nwrote {}. These figures are on the trace that it was fitted to; "
                    "validate it on another.",
                    format_table(rows), options.output));
  }
}

Series distribution(const std::string& name, std::vector<Duration> times) {
  std::ranges::sort(times);
  Series series{name};
  for (std::size_t point = 0; point <= kPlotPoints; ++point) {
    series.points.emplace_back(to_milliseconds(times[(times.size() - 1) * point / kPlotPoints]),
                               100.0 * double(point) / kPlotPoints);
  }
  return series;
}

void validate(const DiskOptions& shared, const CalibrationOptions& options) {
  const HddProfile profile = load_hdd_profile(shared.disk);
  const MeasuredTrace trace = options.load_trace(profile);
  const std::vector<Duration> modelled = service_times(profile, trace.requests, trace.closed_loop);
  const Agreement agreement = compare(trace.measured, modelled);
  if (shared.json) {
    Json result = {{"requests", modelled.size()}};
    result.update(describe(agreement));
    print_json(result);
  } else {
    const auto ms = [](Duration time) { return fmt::format("{:.3f} ms", to_milliseconds(time)); };
    print_line(format_table({{"requests", fmt::to_string(modelled.size())},
                             {"demerit", ms(agreement.demerit)},
                             {"mean absolute error per request", ms(agreement.mean_absolute_error)},
                             {"measured mean", ms(agreement.measured_mean)},
                             {"modelled mean", ms(agreement.modelled_mean)}}));
  }
  shared.show_plot(
      {{profile.name,
        "service time (ms)",
        "requests (cumulative %)",
        {distribution("measured", trace.measured), distribution("modelled", modelled)}}});
}

}  // namespace

void add_calibration(const Arguments& disk, const std::shared_ptr<DiskOptions>& shared) {
  const auto options = std::make_shared<CalibrationOptions>();
  options->trace.declare(options->trace_settings);
  const auto add = [&](const char* name, const char* help, auto action) {
    return disk.subcommand(name, help, [shared, options, action] { action(*shared, *options); });
  };
  const Arguments importing = add("import", "Turn a DiskSim parameter file into a profile", import);
  const Arguments fitting = add("fit", "Calibrate a profile to a measured trace", fit);
  const Arguments validating = add("validate", "Compare a profile with a measured trace", validate);

  importing.required("FILE.parv", options->input, "The files that it pulls in must be beside it");
  importing.optional("--device", options->device, "The disk to take, if the file has several");
  for (const Arguments& command : {fitting, validating}) {
    shared->add_disk(command);
    command.required("TRACE", options->input, "A trace with the real drive's times");
    command.settings(options->trace_settings);
    command.flag("--think-first", options->think_first,
                 "Each line's think time comes before its request, not after");
  }
  for (const Arguments& command : {importing, fitting}) {
    command.required("-o,--output", options->output, "The profile to write");
  }
  shared->add_plot(validating);
}

}  // namespace prostore::cli
