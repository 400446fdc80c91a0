// The functions of a formula. Each makes one number of the cells along some axes.
#pragma once

#include "lab/experiments/grid.h"

namespace prostore::lab {

// Without `axes`, it takes all that the values depend on. Throws InputError.
Values reduce(const std::string& function, const Values& values, std::vector<std::size_t> axes,
              const Grid& grid);

}  // namespace prostore::lab
