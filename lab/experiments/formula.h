// Arithmetic on the results of all runs at once. docs/experiments.md describes the language.
//
//   sum       = product {("+" | "-") product}
//   product   = factor {("*" | "/") factor}
//   factor    = "-" factor | primary {"[" selection "]"}
//   primary   = NUMBER | NAME | FUNCTION "(" sum {"," AXIS} ")" | "(" sum ")"
//   selection = choice {"," choice}
//   choice    = [AXIS "="] LABEL {"|" LABEL}
#pragma once

#include "lab/experiments/grid.h"

namespace prostore::lab {

// Returns the values that a name stands for, or throws InputError.
using Lookup = std::function<Values(const std::string& name)>;

// Evaluates a formula; the result is never empty. Throws InputError for a mistake. Whether it
// throws does not depend on the numbers that `lookup` returns, so a dry run can check a formula.
Values evaluate(const std::string& formula, const Grid& grid, const Lookup& lookup);

// Keeps the cells that match `selection`, which is the text between a formula's brackets. Cells
// that do not depend on a selected axis are kept too. If only one label of an axis is chosen, the
// result no longer depends on that axis. Throws InputError.
Values select(Values values, const std::string& selection, const Grid& grid);

}  // namespace prostore::lab
