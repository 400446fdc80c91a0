// Arithmetic on the results of all runs at once. docs/experiment-files.md describes the language.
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

// Gives the values of a name, or throws InputError.
using Lookup = std::function<Values(const std::string& name)>;

// Never empty. Whether it throws InputError does not depend on the numbers that `lookup` gives.
Values evaluate(const std::string& formula, const Grid& grid, const Lookup& lookup);

// Applies what a formula has between brackets. An axis on which one label is chosen drops out, and
// a cell that does not depend on the axis stays. Throws InputError.
Values select(Values values, const std::string& selection, const Grid& grid);

}  // namespace prostore::lab
