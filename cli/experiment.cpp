#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "cli/commands.h"
#include "cli/engine_flags.h"
#include "cli/output.h"
#include "cli/report_folder.h"
#include "cli/status_line.h"
#include "core/escape.h"
#include "lab/experiments/catalog.h"
#include "lab/report/json.h"
#include "lab/report/tables.h"
#include "lab/sim/memory.h"

namespace prostore::cli {
namespace {

using lab::Findings;
using lab::Plan;

// For a log, where a line cannot be written over.

struct ExperimentOptions {
  std::string name;
  std::vector<Assignment> flags;
  std::string out;
  bool live = false;
  bool json = false;
};

class TrialProgress {
 public:
  explicit TrialProgress(const Plan& plan) : plan_(plan) {
    fmt::print(stderr, "{}: {}\n", printable(plan.experiment.name), lab::describe_mode(plan));
  }

  void show(const lab::Progress& progress) {
    if (progress.elapsed && !line_.is_due(*progress.elapsed) && *progress.elapsed > 0s) {
      return;
    }
    std::string state = "done";
    if (progress.elapsed) {
      const Scenario& scenario = progress.run.scenario;
      state = fmt::format("{} s", *progress.elapsed / 1s);
      if (progress.preparing) {
        state = "preparing the file system, " + state;
      } else if (scenario.duration > 0s && !scenario.program.exists()) {
        state += fmt::format(" of about {}", (scenario.duration + scenario.settle) / 1s);
      }
    }
    line_.show(fmt::format("[{}/{}] {}: {}", progress.finished + (progress.elapsed ? 1 : 0),
                           plan_.trials(), printable(plan_.grid.name_of(progress.run.point)),
                           state));
  }

 private:
  const Plan& plan_;
  StatusLine line_;
};

void print_findings(const Plan& plan, const Findings& findings) {
  const lab::Experiment& experiment = plan.experiment;
  std::string text = experiment.title + (experiment.source.empty() ? "" : "\n" + experiment.source);
  if (!findings.measures.empty()) {
    text += "\n\n" + format_table(lab::table_of_runs(plan, findings));
  }
  if (!findings.verdicts.empty()) {
    text += "\n\n" + format_table(lab::table_of_claims(plan, findings));
  }
  print_line(printable(text));
}

std::vector<lab::RunResult> execute_with_progress(const Plan& plan) {
  TrialProgress line(plan);
  return lab::execute(plan, [&line](const lab::Progress& progress) { line.show(progress); });
}

void warn(const std::string& note) { spdlog::warn("{}", printable(note)); }

void run_experiment(const ExperimentOptions& options) {
  const Plan plan =
      lab::make_plan(lab::load_experiment(options.name),
                     options.live ? lab::Mode::kLive : lab::Mode::kSimulated, options.flags);
  if (!options.live) {
    limit_own_memory();
  }
  const std::vector<lab::RunResult> blanks = lab::dry_run(plan);
  lab::assess(plan, blanks);
  std::optional<ReportFolder> folder;
  if (!options.out.empty()) {
    folder.emplace(options.out, plan);
  }

  // What is known already should not wait for runs that may take an hour.
  const std::vector<std::string>& early_notes = blanks.front().notes;
  std::ranges::for_each(early_notes, warn);

  const std::vector<lab::RunResult> results = execute_with_progress(plan);
  const Findings findings = lab::assess(plan, results);
  for (const std::string& note : findings.notes) {
    if (std::ranges::count(early_notes, note) == 0) {
      warn(note);
    }
  }
  const Json json = lab::describe(plan, results, findings);
  if (options.json) {
    print_json(json);
  } else {
    print_findings(plan, findings);
  }
  if (folder) {
    fmt::print(stderr, "wrote {}\n", folder->write(findings, json));
  }
}

void list(const ExperimentOptions& options) {
  Json all = Json::array();
  Table rows;
  for (const lab::Experiment& experiment : lab::builtin_experiments()) {
    all.push_back(
        {{"name", experiment.name}, {"title", experiment.title}, {"source", experiment.source}});
    rows.push_back({experiment.name, experiment.title});
  }
  if (options.json) {
    print_json({{"experiments", all}});
  } else {
    print_line(format_table(rows));
  }
}

void show(const ExperimentOptions& options) {
  const lab::Experiment experiment = lab::load_experiment(options.name);
  if (options.json) {
    print_json({{"name", experiment.name}, {"xml", experiment.text}});
  } else {
    print_line(experiment.text.substr(0, experiment.text.find_last_not_of('\n') + 1));
  }
}

// Short spellings of keys of --set.
void add_shorthands(const Arguments& command, std::vector<Assignment>& flags) {
  const auto add = [&](const std::string& flag, const std::string& placeholder,
                       const std::string& key, const std::string& help) {
    command.each(
        flag, placeholder,
        [&flags, flag, key](const std::string& value) {
          add_assignment(flags, {key, value, flag});
        },
        help);
  };
  add("--repeats", "N", "repeats", "Make each run this many times, and report the spread");
  add("--apps", "APP,...", "variant.on.enable", "The apps that the variant `on` turns on");
  ProgramConfig defaults;
  Settings program;
  defaults.declare(program);
  for (const auto& [key, placeholder] : {std::pair<std::string, const char*>{"command", "LINE"},
                                         {"prepare", "LINE"},
                                         {"memory", "SIZE"},
                                         {"file-size", "SIZE"},
                                         {"source", "PATH"}}) {
    add("--" + key, placeholder, "program." + key, program.at(key).help);
  }
  command.each(
      "--reading", "NAME=PATTERN",
      [&flags](const std::string& text) {
        Assignment reading = parse_assignment(text, "--reading");
        reading.key.insert(0, "program.reading.");
        add_assignment(flags, std::move(reading));
      },
      "Report a number that the program prints, as in 'tps=([0-9.]+) per second'");
}

}  // namespace

void add_experiment(const Arguments& root) {
  const auto options = std::make_shared<ExperimentOptions>();
  const Arguments group =
      root.group("experiment", "Test a paper's claims, or your own, simulated or live");
  group.flag("--json", options->json, "Print JSON");
  group.subcommand("list", "List the built-in experiments", [options] { list(*options); });
  group
      .subcommand("show", "Print an experiment's scenario, to copy and change",
                  [options] { show(*options); })
      .required("NAME", options->name, "A built-in experiment");

  const Arguments command = group.subcommand("run", "Run each variant, and judge the claims",
                                             [options] { run_experiment(*options); });
  command.required("NAME", options->name, "A built-in experiment, or a scenario's FILE.xml");
  command.flag("--live", options->live,
               "Run over iSCSI on the wall clock, against a private server");
  command.optional("--out", options->out, "Write a report, figures and CSV files into this folder");
  command.flag("--json", options->json, "Print JSON");
  add_shorthands(command, options->flags);
  Scenario defaults;
  Settings settings;
  defaults.declare(settings);
  add_engine_flags(command, settings, options->flags);
  command.footer([] {
    return "The file replaces the defaults shown here, and a flag overrides the file in every "
           "run.\n`prostore sim --help` lists the keys for --set.";
  });
}

}  // namespace prostore::cli
