#pragma once

#include "lab/experiments/findings.h"

namespace prostore::lab {

// Returns the report as one HTML page, which needs no other file and runs no script. `drawings`
// must have an SVG for each figure, in order.
std::string report_html(const Plan& plan, const Findings& findings,
                        const std::vector<std::string>& drawings);

}  // namespace prostore::lab
