#include <fmt/format.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "cli/commands.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "cli/plot.h"
#include "cli/status_line.h"
#include "core/error.h"
#include "lab/replay/figures.h"
#include "lab/replay/report.h"
#include "lab/replay/session.h"
#include "os/signals.h"

namespace prostore::cli {
namespace {

struct ReplayOptions {
  replay::Config config;
  Settings settings;
  std::string plot;
  bool json = false;
};

class ReplayProgress {
 public:
  ReplayProgress(std::string verb, std::optional<std::int64_t> steps)
      : verb_(std::move(verb)), steps_(steps) {}

  bool operator()(const replay::Outcome& so_far) {
    if (line_.is_due(so_far.wall)) {
      const std::int64_t issued = so_far.accuracy.steps();
      line_.show(fmt::format(
          "{} s: {} {} requests{}, lately {:.0f} us late", so_far.wall / 1s, verb_, issued,
          steps_ ? fmt::format(" of {} ({}%)", *steps_, 100 * issued / *steps_) : "",
          to_microseconds(so_far.accuracy.late_lateness())));
    }
    return !interrupted_;
  }

 private:
  std::string verb_;
  std::optional<std::int64_t> steps_;
  StatusLine line_;
  const std::atomic<bool>& interrupted_ = flag_first_interrupt();
};

void print_report(const Json& report) {
  const auto at = [&report](const std::string& path) {
    const Json::json_pointer pointer(path);
    const Json value = report.contains(pointer) ? report[pointer] : Json();
    return value.is_null()           ? "unknown"
           : value.is_number_float() ? fmt::format("{:.1f}", value.get<double>())
                                     : plain(value);
  };
  const auto both = [&at](const std::string& title, const std::string& group,
                          const std::string& key, const std::string& error) {
    return std::vector{title, at(group + "/trace" + key), at(group + "/replay" + key), error};
  };
  print_line(
      fmt::format("{} reads, {} writes, {} flushes and {} trims in {:.3f} s; the trace issues them "
                  "in {:.3f} s.\n",
                  at("/reads"), at("/writes"), at("/flushes"), at("/trims"),
                  report["wall_s"].get<double>(), report["trace_s"].get<double>()));
  print_line(format_table(
      {{"", "trace", "replay", "mean error"},
       both("requests a second", "/iops", "", at("/iops/error_percent") + "%"),
       both("inter-arrival time, median (us)", "/inter_arrival_us", "/p50",
            at("/inter_arrival_us/error/mean")),
       both("outstanding I/Os, mean", "/outstanding", "/mean", at("/outstanding/mean_error"))}));
  Table times{{"", "mean", "median", "p99", "max"}};
  for (const std::string key : {"latency", "lateness"}) {
    times.push_back({key + " (us)"});
    for (const char* figure : {"mean", "p50", "p99", "max"}) {
      times.back().push_back(at(fmt::format("/{}_us/{}", key, figure)));
    }
  }
  print_line('\n' + format_table(times));
}

void check_plot(const ReplayOptions& options) {
  check_plot_file(options.plot);
  require_gnuplot();
  if (const auto folder = std::filesystem::absolute(options.plot).parent_path();
      access(folder.c_str(), W_OK | X_OK) != 0) {
    throw InputError(
        fmt::format("--plot: cannot write in {}; choose another path", folder.string()));
  }
  for (const std::string& input : {options.config.trace.path, options.config.target}) {
    if (overwrites(options.plot, input)) {
      throw InputError(fmt::format("--plot: {} is in use here; choose another file", options.plot));
    }
  }
}

void replay_trace(const ReplayOptions& options) {
  if (!options.plot.empty()) {
    check_plot(options);
  }
  survive_broken_pipes();
  replay::Session session(options.config);
  std::size_t notes_shown = 0;
  const auto show_notes = [&] {
    for (; notes_shown < session.notes().size(); ++notes_shown) {
      spdlog::warn("{}", session.notes()[notes_shown]);
    }
  };
  show_notes();
  if (options.config.fill) {
    ReplayProgress progress("filled for", std::nullopt);
    if (session.fill(std::ref(progress)).stopped) {
      throw Failure("interrupted");
    }
  }
  const replay::Outcome outcome = [&session] {
    ReplayProgress progress("issued", session.steps());
    return session.run(std::ref(progress));
  }();
  show_notes();

  Json report = replay::describe(outcome, options.config.pace);
  report["notes"] = session.notes();
  options.json ? print_json(report) : print_report(report);
  if (!options.plot.empty()) {
    save_plot(replay::figures_of(outcome.accuracy), options.plot);
  }
  if (outcome.stopped) {
    throw Failure("interrupted; the figures are of what had been issued");
  }
}

}  // namespace

void add_replay(const Arguments& root) {
  const auto options = std::make_shared<ReplayOptions>();
  const Arguments command =
      root.subcommand("replay", "Play a trace to real storage, and report how faithfully",
                      [options] { replay_trace(*options); });
  command.required("TRACE", options->config.trace.path, "A file, or - for standard input");
  command.required("TARGET", options->config.target,
                   "iscsi://HOST:PORT/IQN/LUN, a block device or a file");
  options->config.declare(options->settings);
  command.settings(options->settings);
  command.optional("--plot", options->plot,
                   "Draw the replay against the trace in this .svg or .png");
  command.flag("--json", options->json, "Print JSON");
}

}  // namespace prostore::cli
