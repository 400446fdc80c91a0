#pragma once

#include "lab/experiments/findings.h"

namespace prostore::lab {

// Returns an experiment's runs and findings as JSON. docs/experiments.md describes each key.
nlohmann::ordered_json describe(const Plan& plan, const std::vector<RunResult>& results,
                                const Findings& findings);

}  // namespace prostore::lab
