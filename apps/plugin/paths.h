// The value of the key `plugin`: paths with commas between them. A backslash ahead of a comma or of
// another backslash makes that part of the path.
#pragma once

#include <filesystem>

#include "core/settings.h"

namespace prostore {

inline constexpr std::string_view kPluginKey = "plugin";

// Loads each plugin in `list`, and appends its absolute path to `paths`. Relative paths start from
// `folder`. Throws InputError if a file is not a plugin.
void add_plugin_paths(const Assignment& list, const std::filesystem::path& folder,
                      std::vector<std::string>& paths);

// Joins and escapes paths into a value for the key `plugin`.
std::string to_plugin_list(const std::vector<std::string>& paths);

}  // namespace prostore
