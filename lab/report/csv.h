// An experiment's findings for a spreadsheet. Numbers are exact, and text is quoted.
#pragma once

#include "lab/experiments/findings.h"

namespace prostore::lab {

// Returns a row for each run, with its place on the grid and its measures.
std::string runs_csv(const Plan& plan, const Findings& findings);
// Returns a row for each claim, with its worst value and its verdict.
std::string claims_csv(const Plan& plan, const Findings& findings);
// Returns a row for each point of each series.
std::string figure_csv(const Panel& figure);

}  // namespace prostore::lab
