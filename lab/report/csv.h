// An experiment's findings for a spreadsheet. Numbers are exact, and text is quoted.
#pragma once

#include "lab/experiments/findings.h"

namespace prostore::lab {

std::string runs_csv(const Plan& plan, const Findings& findings);
std::string claims_csv(const Plan& plan, const Findings& findings);
std::string figure_csv(const Panel& figure);

}  // namespace prostore::lab
