#pragma once

#include "lab/experiments/findings.h"

namespace prostore::lab {

// One page that needs no other file and runs no script. `drawings` has an SVG for each figure.
std::string report_html(const Plan& plan, const Findings& findings,
                        const std::vector<std::string>& drawings);

}  // namespace prostore::lab
