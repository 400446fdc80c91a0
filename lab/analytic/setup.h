#pragma once

#include "emulator/array/config.h"
#include "emulator/hdd/hdd_profile.h"

namespace prostore::model {

// The storage that a prediction is for.
struct Setup {
  HddProfile drive;
  ArrayConfig array;
  ArrayTuning tuning;
  Bytes in_use;  // Of the array, from its start. A fingerprint must lie within it.

  // The tunables that the equations have a term for, as the engine spells them.
  void declare(Settings& settings);
  // Throws InputError for an array that cannot work, or that has no equations.
  void check(const ArrayConfig::Origin& origin_of) const;
  Bytes capacity(int luns) const;
  // What the drive is set to do that the equations leave out, for the user.
  std::vector<std::string> omissions() const;
};

}  // namespace prostore::model
