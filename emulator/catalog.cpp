#include "emulator/catalog.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <vector>

#include "core/error.h"
#include "core/text_file.h"

namespace prostore {

std::span<const BuiltinProfile> builtin_profiles() {
  static constexpr auto kProfiles = std::to_array<BuiltinProfile>({
#include "builtin_profiles.inc"
  });
  return kProfiles;
}

bool is_profile_path(std::string_view disk) {
  return disk.find('/') != std::string_view::npos || canonical_name(disk).ends_with(".xml");
}

std::string profile_xml(std::string_view disk) {
  if (is_profile_path(disk)) {
    return read_text_file(disk);
  }
  std::vector<std::string_view> names;
  for (const BuiltinProfile& profile : builtin_profiles()) {
    if (profile.name == canonical_name(disk)) {
      return std::string(profile.xml);
    }
    names.push_back(profile.name);
  }
  throw InputError(fmt::format("unknown disk \"{}\"; choose from {}, or give a FILE.xml", disk,
                               fmt::join(names, ", ")));
}

Assignment kind_of_profile(std::span<const Assignment> profile) {
  const auto named = std::ranges::find(profile, kKindKey, &Assignment::key);
  return named != profile.end() ? *named : Assignment{.value = std::string(kDefaultKind)};
}

}  // namespace prostore
