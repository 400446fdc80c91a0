// What `serve` and `sim` have in common.
#pragma once

#include "cli/command_line.h"

namespace prostore::cli {

// A flag for each of `settings`, and --enable and --set. Those that are given go to `flags`, which
// must outlive the parse.
void add_engine_flags(const Arguments& command, const Settings& settings,
                      std::vector<Assignment>& flags);

// For --help: each key with its default and meaning.
std::string describe_settings(const Settings& settings);
std::string describe_tunables();

}  // namespace prostore::cli
