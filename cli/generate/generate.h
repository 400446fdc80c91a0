// The build makes the manual page and bash's completion from the command's own description, so
// neither can fall behind it. What is not generated is in the templates, in packaging/.
#pragma once

#include <string>

#include "cli/command_line.h"

namespace prostore::cli {

// Adds the hidden subcommand that the build runs.
void add_generate(const Arguments& root);

// Each gives the template with its @MARKS@ filled in.
std::string fill_manual(const std::string& text, const Outline& root);
std::string fill_completion(const std::string& text, const Outline& root);

}  // namespace prostore::cli
