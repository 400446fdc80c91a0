#pragma once

#include "emulator/array/config.h"
#include "emulator/hdd/hdd_profile.h"

namespace prostore::model {

// The storage that a prediction is for.
struct Setup {
  HddProfile drive;
  ArrayConfig array;
  ArrayTuning tuning;
  // The part of the array that the LUNs occupy, from its start. A fingerprint's addresses must lie
  // within it.
  Bytes in_use;

  // Declares the tunables that the equations take into account, under the engine's keys.
  void declare(Settings& settings);
  // Throws InputError if the array is invalid, or if the model has no equations for its layout.
  void check(const ArrayConfig::Origin& origin_of) const;
  Bytes capacity(int luns) const;
  // Returns a warning for each enabled feature of the drive that the equations ignore.
  std::vector<std::string> omissions() const;
};

}  // namespace prostore::model
