// The functions of a formula, such as min, mean and trend. Each reduces the cells along some axes
// to one number.
#pragma once

#include "lab/experiments/grid.h"

namespace prostore::lab {

// Applies the named function along `axes` or, if that is empty, along every axis that the values
// depend on. Throws InputError.
Values reduce(const std::string& function, const Values& values, std::vector<std::size_t> axes,
              const Grid& grid);

}  // namespace prostore::lab
