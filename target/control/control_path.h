#pragma once

#include <filesystem>

namespace prostore {

// Gives the path of the control socket that `ctl` and a server use unless they are told otherwise.
std::filesystem::path default_control_path();

// Gives the default path or, if another server listens there, a numbered path beside it.
std::filesystem::path free_control_path();

}  // namespace prostore
