#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "emulator/hdd/hdd_profile.h"

namespace prostore {

// An imported profile, with what the user should know about it and the files that it came from.
struct Import {
  HddProfile profile;
  // The parameters that the import did not use, by their block's type.
  std::map<std::string, std::vector<std::string>> ignored;
  std::vector<std::string> notes;
  std::vector<std::filesystem::path> inputs;
};

// Converts a DiskSim parameter file, with the files that it includes, into a profile. `device`
// names the disk to import; if it is empty, the first instantiated disk is taken. Throws
// InputError.
Import import_disksim(const std::filesystem::path& path, const std::string& device);

}  // namespace prostore
