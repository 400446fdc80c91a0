#include "lab/experiments/sweep/sweep.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <cstring>
#include <fstream>
#include <memory>
#include <sstream>

#include "cli/commands.h"
#include "cli/engine_flags.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "cli/plot.h"
#include "cli/status_line.h"
#include "core/error.h"
#include "core/escape.h"
#include "lab/experiments/parallel.h"
#include "lab/experiments/sweep/chart.h"
#include "lab/sim/memory.h"

namespace prostore::cli {
namespace {

constexpr int kMostJobs = 1024;

struct SweepOptions {
  std::vector<std::string> files;
  sweep::Description sweep;
  int jobs = 0;
  std::optional<sweep::Shard> shard;
  bool merge = false;
  std::string out;
  std::string plot;
  sweep::ChartChoice chart;
  Settings settings;

  bool prints() const { return out.empty() || out == "-"; }
};

// Checks the outputs first, so that hours of runs are not lost because a file cannot be written.
void check_outputs(const SweepOptions& options, const sweep::Sheet& sheet,
                   const std::vector<std::string>& inputs) {
  if (!options.prints()) {
    check_output("--out", options.out, inputs);
  }
  if (options.plot.empty()) {
    if (!options.chart.x.empty() || !options.chart.y.empty()) {
      throw InputError("--x and --y choose what a plot shows; add --plot FILE.svg");
    }
    return;
  }
  if (options.shard) {
    throw InputError("--plot: a shard has only some of the points; give it to --merge instead");
  }
  check_plot_file(options.plot);
  check_output("--plot", options.plot, inputs);
  if (!options.prints() && same_place(options.out, options.plot)) {
    throw InputError("--plot: that is also the file of --out; choose another");
  }
  sweep::chart(sheet, options.chart);
  require_gnuplot();
}

void publish(const SweepOptions& options, const sweep::Sheet& sheet, const std::string& text) {
  if (options.prints()) {
    print_line(text.substr(0, text.size() - 1));
  } else {
    write_file(options.out, text);
  }
  if (!options.plot.empty()) {
    save_plot(sweep::chart(sheet, options.chart), options.plot);
  }
}

sweep::NamedText read_shards(const std::string& path) {
  const bool piped = path == "-";
  std::ifstream file(piped ? "/dev/stdin" : path, std::ios::binary);
  if (!file) {
    throw InputError(fmt::format("cannot read {}: {}; check the path", path, std::strerror(errno)));
  }
  std::ostringstream text;
  text << file.rdbuf();
  return {piped ? "standard input" : path, std::move(text).str()};
}

void merge(const SweepOptions& options) {
  const sweep::Description& given = options.sweep;
  if (!given.flags.empty() || !given.varied.empty() || !given.columns.empty() || options.shard ||
      options.jobs != 0) {
    throw InputError("--merge runs nothing; give it only shards, --out, --plot, --x and --y");
  }
  std::vector<sweep::NamedText> texts;
  std::ranges::transform(options.files, std::back_inserter(texts), read_shards);
  const sweep::Sheet sheet = sweep::merge(texts);
  check_outputs(options, sheet, options.files);
  publish(options, sheet, sheet.to_csv());
}

// Progress is shown only on a terminal, where each line replaces the one before.
sweep::Results run_with_progress(const sweep::Sweep& plan, sweep::Shard shard, int jobs) {
  const StatusLine line;
  const auto show = [&, points =
                            shard.points_among(plan.space().size()).size()](std::size_t finished) {
    if (line.on_terminal()) {
      line.show(fmt::format("{} of {} points", finished, points));
    }
  };
  show(0);
  return plan.run(shard, jobs == 0 ? lab::cores() : jobs, show);
}

void run_points(const SweepOptions& options) {
  if (options.files.size() > 1) {
    throw InputError("a sweep has one scenario; leave out the other files, or add --merge");
  }
  limit_own_memory();
  sweep::Description description = options.sweep;
  description.file = options.files.empty() ? "" : options.files.front();
  const sweep::Sweep plan(std::move(description));
  const std::set<std::string>& inputs = plan.inputs();
  check_outputs(options, plan.blank_sheet(), {inputs.begin(), inputs.end()});
  const auto identity = options.shard ? plan.identity(PROSTORE_VERSION) : sweep::Identity{};

  const sweep::Results results =
      run_with_progress(plan, options.shard.value_or(sweep::Shard{}), options.jobs);
  for (const std::string& note : results.notes) {
    spdlog::warn("{}", printable(note));
  }
  publish(options, results.sheet,
          options.shard ? to_shard_file(results.sheet, *options.shard, identity)
                        : results.sheet.to_csv());
}

std::function<void(const std::string&)> appending_to(std::vector<std::string>& words) {
  return [&words](const std::string& list) {
    std::ranges::copy(split_list(list), std::back_inserter(words));
  };
}

}  // namespace

void add_sweep(const Arguments& root) {
  const auto options = std::make_shared<SweepOptions>();
  const Arguments command =
      root.subcommand("sweep", "Simulate every combination of some settings, into one CSV and plot",
                      [options] { options->merge ? merge(*options) : run_points(*options); });
  command.each(
      "FILE", "", [options](const std::string& file) { options->files.push_back(file); },
      "The scenario, which flags override; with --merge, the shards");
  command.each(
      "--vary", "KEY=A,B,...",
      [options](const std::string& text) { options->sweep.varied.push_back(text); },
      "A key of --set and its values, such as seed=1..5 or 'shares=[30,70],[50,50]'");
  command.each("--columns", "KEY,...", appending_to(options->sweep.columns),
               "Numbers of sim's JSON, such as clients.reader.p99_ms, in place of the usual ones");
  options->settings.declare("jobs", options->jobs, {1, kMostJobs},
                            "Points to run at once (default: one for each core)");
  command.settings(options->settings);
  command.last(
      "--shard", "I/N",
      [options](const std::string& text) {
        options->shard =
            with_error_context("--shard", [&text] { return sweep::Shard::parse(text); });
      },
      "Run only every Nth point, from the Ith, for --merge to join");
  command.flag("--merge", options->merge, "Join shards into the CSV that a single run gives");
  command.optional("--out", options->out, "Write the CSV to this file");
  command.optional("--plot", options->plot, "Draw the results in this .svg or .png file");
  command.optional("--x", options->chart.x, "The varied key to plot along (default: the first)");
  command.each("--y", "KEY,...", appending_to(options->chart.y),
               "The columns to plot, a panel each (default: mean_ms)");

  Scenario defaults;
  Settings settings;
  defaults.declare(settings);
  add_engine_flags(command, settings, options->sweep.flags);
  command.footer([] { return "`prostore sim --help` lists the keys for --vary and --set."; });
}

}  // namespace prostore::cli
