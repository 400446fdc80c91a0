// What `serve` and `sim` have in common.
#pragma once

#include "cli/command_line.h"

namespace prostore::cli {

// Adds --enable, --set and a flag for each of `settings`. Those that are given are appended to
// `flags`, which must outlive the parse.
void add_engine_flags(const Arguments& command, const Settings& settings,
                      std::vector<Assignment>& flags);

// These list each key with its default and meaning, for --help.
std::string describe_settings(const Settings& settings);
std::string describe_tunables();

}  // namespace prostore::cli
