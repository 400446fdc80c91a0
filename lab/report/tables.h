// Formats an experiment's findings as text, for both the terminal and the HTML report.
#pragma once

#include "lab/experiments/findings.h"

namespace prostore::lab {

// The first row has the headings.
using Rows = std::vector<std::vector<std::string>>;

// Formats a verdict's worst value, with enough digits that rounding does not cross the claim's
// threshold.
std::string format_measured(const Verdict& verdict);
// Says whether an observation appeared.
inline const char* format_appearance(const Verdict& verdict) {
  return verdict.holds() ? "appears" : "absent";
}
// Formats the least and the greatest value of a claim over the repeats, such as "6.8x to 7.4x".
// Returns an empty string without repeats.
std::string format_range(const Findings& findings, std::size_t claim);
// Formats a claim's bounds, such as "at least 7x".
std::string format_bounds(const Claim& claim);

// A row for each run: a column for each axis of the grid, one for the tool if there is any, and
// then one for each measure. With repeats a measure is "mean ± standard deviation".
Rows table_of_runs(const Plan& plan, const Findings& findings);
// A row for each claim and observation.
Rows table_of_claims(const Plan& plan, const Findings& findings);

// Says how the experiment is run, such as "2 runs, simulated, with seed 1".
std::string describe_mode(const Plan& plan);

}  // namespace prostore::lab
