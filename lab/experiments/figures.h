#pragma once

#include "lab/experiments/formula.h"
#include "lab/experiments/runner.h"
#include "lab/plot/plot.h"

namespace prostore::lab {

// Computes the points and labels of a figure from the runs' results. `lookup` resolves the names in
// its formulas. Throws InputError.
Panel compose(const Figure& figure, const Plan& plan, const std::vector<RunResult>& results,
              const Lookup& lookup);

}  // namespace prostore::lab
