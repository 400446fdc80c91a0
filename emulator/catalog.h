// Finds a drive by the name that a user gives.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "emulator/hdd/profile.h"

namespace prostore {

inline constexpr std::string_view kDefaultDisk = "nearline-8t";
// Not a profile: it stands for a disk that adds no delay.
inline constexpr std::string_view kNoDisk = "none";

struct BuiltinProfile {
  std::string_view name;
  std::string_view xml;
};

// The files of emulator/profiles/, compiled in.
std::span<const BuiltinProfile> builtin_profiles();

// A path has a slash or ends in .xml; anything else is the name of a built-in drive.
bool is_profile_path(std::string_view disk);

// Both throw InputError.
std::string profile_xml(std::string_view disk);
Profile load_profile(std::string_view disk);

}  // namespace prostore
