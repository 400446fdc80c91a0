#pragma once

#include "lab/experiments/runner.h"
#include "lab/plot/plot.h"

namespace prostore::lab {

// A claim, with the values that its formula gave.
struct Verdict {
  Claim claim;
  Values values;
  // The value that is nearest to failing, or that fails by the most. It decides the verdict.
  Cell worst;

  bool holds() const { return claim.admits(worst.value); }
};

// The values that one quantity took over the repeats of an experiment.
struct Spread {
  std::vector<double> values;

  double mean() const;
  // The sample standard deviation. It needs at least two values.
  double deviation() const;
};

// The evaluated measures, claims and figures of an experiment, each in the order of its file.
struct Findings {
  std::vector<Values> measures;
  std::vector<Verdict> verdicts;
  std::vector<Panel> figures;
  std::vector<std::string> notes;  // Warnings to show to the user.
  std::vector<std::string> tools;  // The RunResult::tool of each run. Empty if no run has one.
  // The findings of each repeat by itself, or empty without repeats. With repeats, `measures` holds
  // the means over them.
  std::vector<Findings> repeats;

  // Returns a measure's value in a run, or nullopt if the run has no such value.
  std::optional<double> measure_at(std::size_t measure, const Point& run) const;
  // Both return a value for each repeat, or nullopt if the experiment was not repeated.
  std::optional<Spread> spread_at(std::size_t measure, const Point& run) const;
  std::optional<Spread> spread_of_verdict(std::size_t claim) const;
};

// Evaluates the experiment's measures, claims and figures. `results` has one entry for each run or,
// with repeats, for each trial. Throws InputError for a mistake in a formula or a figure; the
// results of `dry_run` are enough to reveal every such mistake.
Findings assess(const Plan& plan, const std::vector<RunResult>& results);

}  // namespace prostore::lab
