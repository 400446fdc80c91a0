#pragma once

#include "lab/experiments/runner.h"
#include "lab/plot/plot.h"

namespace prostore::lab {

struct Verdict {
  Claim claim;
  Values values;
  Cell worst;  // The nearest to failing, or the furthest beyond it. It decides.

  bool holds() const { return claim.admits(worst.value); }
};

// Two or more values of one quantity.
struct Spread {
  std::vector<double> values;

  double mean() const;
  // The sample's standard deviation.
  double deviation() const;
};

// What an experiment's runs amount to. The lists are in the order of the experiment's own.
struct Findings {
  std::vector<Values> measures;
  std::vector<Verdict> verdicts;
  std::vector<Panel> figures;
  std::vector<std::string> notes;  // For the user.
  std::vector<std::string> tools;  // One for each run, or none at all.
  // If there are repeats, what each amounts to by itself. The measures above are then their means.
  std::vector<Findings> repeats;

  // None if that run has no such value.
  std::optional<double> measure_at(std::size_t measure, const Point& run) const;
  // These are none without repeats.
  std::optional<Spread> spread_at(std::size_t measure, const Point& run) const;
  std::optional<Spread> spread_of_verdict(std::size_t claim) const;
};

// `results` has one for each run, or for each trial. Those of `dry_run` bring out every mistake in
// a formula or a figure. Throws InputError.
Findings assess(const Plan& plan, const std::vector<RunResult>& results);

}  // namespace prostore::lab
