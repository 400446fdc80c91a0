// Finds a drive's profile by the name that a user gives.
#pragma once

#include <span>
#include <string>

#include "core/xml.h"

namespace prostore {

inline constexpr std::string_view kDefaultDisk = "nearline-8t";

// This name has no profile. It stands for a disk that adds no delay.
inline constexpr std::string_view kNoDisk = "none";

inline constexpr XmlFormat kProfileFormat{.root = "disk", .version = 1};
inline constexpr std::string_view kKindKey = "kind";
inline constexpr std::string_view kDefaultKind = "hdd";

struct BuiltinProfile {
  std::string_view name;
  std::string_view xml;
};

// Gives the files of emulator/profiles/, which are compiled in.
std::span<const BuiltinProfile> builtin_profiles();

// A path has a slash or ends in .xml; anything else is the name of a built-in drive.
bool is_profile_path(std::string_view disk);

// Gives the text of a built-in profile or of a file. Throws InputError.
std::string profile_xml(std::string_view disk);

// Gives the kind of device that a profile names, and where it does so.
Assignment kind_of_profile(std::span<const Assignment> profile);

}  // namespace prostore
