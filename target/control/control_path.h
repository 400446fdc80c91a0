#pragma once

#include <filesystem>

namespace prostore {

// Where `ctl` looks, and a server listens, unless told otherwise.
std::filesystem::path default_control_path();

// The default path or, while other servers have that, a numbered one beside it.
std::filesystem::path free_control_path();

}  // namespace prostore
