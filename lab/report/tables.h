// An experiment's findings as people read them, for the terminal and the report alike.
#pragma once

#include "lab/experiments/findings.h"

namespace prostore::lab {

// The first row has the headings.
using Rows = std::vector<std::vector<std::string>>;

// With as many digits as it takes not to round across the threshold.
std::string format_measured(const Verdict& verdict);
// Of an observation.
inline const char* format_appearance(const Verdict& verdict) {
  return verdict.holds() ? "appears" : "absent";
}
// "6.8x to 7.4x": the least and the most that a repeat measured. Empty without repeats.
std::string format_range(const Findings& findings, std::size_t claim);
// "at least 7x"
std::string format_reach(const Claim& claim);

// A row for each run: a column for each axis of the grid, one for the tool if there is any, and
// then one for each measure. With repeats a measure is "mean ± standard deviation".
Rows table_of_runs(const Plan& plan, const Findings& findings);
// A row for each claim and observation.
Rows table_of_claims(const Plan& plan, const Findings& findings);

// "2 runs, simulated, with seed 1"
std::string describe_mode(const Plan& plan);

}  // namespace prostore::lab
