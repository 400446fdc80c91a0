// Finds an experiment by the name that a user gives.
#pragma once

#include "lab/experiments/experiment.h"

namespace prostore::lab {

// The files of scenarios/ that have an experiment, compiled in.
std::vector<Experiment> builtin_experiments();

// A path has a slash or ends in .xml; anything else names a built-in one. Throws InputError.
Experiment load_experiment(const std::string& name);

}  // namespace prostore::lab
