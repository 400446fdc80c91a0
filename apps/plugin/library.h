// Finds and loads plugins' files.
#pragma once

#include <prostore/plugin.h>

#include <string>

namespace prostore {

// Checks that the file is a plugin of an interface version that this program knows. It stays loaded
// until the process ends. Throws InputError that starts with the path.
const plugin::Entry& load_plugin(const std::string& path);

}  // namespace prostore
