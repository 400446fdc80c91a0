// Finds an experiment by the name that a user gives.
#pragma once

#include "lab/experiments/experiment.h"

namespace prostore::lab {

// Returns the experiments among the files of scenarios/, which are compiled into the program.
std::vector<Experiment> builtin_experiments();

// Loads a file if `name` has a slash or ends in .xml, and otherwise the built-in experiment of that
// name. Throws InputError.
Experiment load_experiment(const std::string& name);

}  // namespace prostore::lab
