// Finds and loads plugins' files.
#pragma once

#include <prostore/plugin.h>

#include <string>

namespace prostore {

// Loads a plugin, and checks that this program supports its interface version. The library stays
// loaded until the process ends. Throws InputError with a message that starts with the path.
const plugin::Entry& load_plugin(const std::string& path);

}  // namespace prostore
