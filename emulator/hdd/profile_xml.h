#pragma once

#include <string>
#include <string_view>

#include "emulator/hdd/hdd_profile.h"

namespace prostore {

// Reads the profile of a value of --disk, which must be a hard disk. Throws InputError.
HddProfile load_hdd_profile(std::string_view disk);

// Throws InputError with the file and line.
HddProfile parse_hdd_profile(std::string_view xml, std::string_view file_name);
std::string to_xml(HddProfile profile);

std::string to_text(Basis basis);

}  // namespace prostore
