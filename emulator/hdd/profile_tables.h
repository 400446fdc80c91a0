// A profile's tables as text: one row a line, with columns separated by blanks.
#pragma once

#include <span>
#include <string>

#include "emulator/hdd/hdd_profile.h"

namespace prostore {

struct ProfileTable {
  const char* key;
  const char* columns;
  void (*read)(const std::string& text, HddProfile& profile);  // Throws InputError with the row.
  std::string (*write)(const HddProfile& profile);             // Empty if the profile has none.
};

// In the order in which they must be read.
std::span<const ProfileTable> profile_tables();

// Throws InputError if the zones cannot be laid on `surfaces`, one after another.
void check_layout(const Layout& layout, int surfaces);

}  // namespace prostore
