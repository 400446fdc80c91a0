#pragma once

#include <string>
#include <string_view>

#include "emulator/hdd/profile.h"

namespace prostore {

// Throws InputError with the file and line.
Profile parse_profile(std::string_view xml, std::string_view file_name);
std::string to_xml(Profile profile);

std::string to_text(Basis basis);

}  // namespace prostore
