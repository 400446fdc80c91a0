#pragma once

#include "experiments/lab/formula.h"
#include "experiments/lab/runner.h"
#include "experiments/publish/plot.h"

namespace prostore::lab {

// The points and labels of a figure. Throws InputError.
Panel compose(const Figure& figure, const Plan& plan, const std::vector<RunResult>& results,
              const Lookup& lookup);

}  // namespace prostore::lab
