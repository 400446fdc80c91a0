#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "emulator/hdd/hdd_profile.h"

namespace prostore {

struct Import {
  HddProfile profile;
  std::map<std::string, std::vector<std::string>> ignored;  // Parameters, by their block's type.
  std::vector<std::string> notes;
  std::vector<std::filesystem::path> inputs;
};

// Turns a DiskSim parameter file, and those that it pulls in, into a profile. `device` names one of
// its disks; empty is the first that it instantiates. Throws InputError.
Import import_disksim(const std::filesystem::path& path, const std::string& device);

}  // namespace prostore
