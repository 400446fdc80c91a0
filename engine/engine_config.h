#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/settings.h"
#include "emulator/array/config.h"
#include "emulator/catalog.h"
#include "emulator/device_model.h"
#include "scheduler/shares.h"

namespace prostore {

// The settings that are fixed when an engine is built, and the initial values of its tunables.
struct EngineConfig {
  std::string disk{kDefaultDisk};
  int luns = 1;
  Bytes lun_size;                  // Zero: an equal part of the disk.
  std::string scheduler = "fifo";  // The scheduler and the shares are tunables as well.
  std::string shares{Shares::kEqual};
  ArrayConfig array;
  std::vector<std::string> plugins;            // Paths.
  std::vector<Assignment> tunables;            // Applied in order.
  std::map<std::string, std::string> origins;  // Where the user set each fixed key.

  void declare(Settings& settings);

  // Appends the assignments of tunables to `tunables`, and applies the rest to `fixed`. A tunable
  // is a key with a dot, or `enable`, which lists apps. Throws InputError.
  void assign(const std::vector<Assignment>& assignments, const Settings& fixed);

  // Loads the profile of `disk`. Throws InputError.
  DeviceModel model() const;

  // Gives the place where the user set a fixed key, or else the key itself, for an error message.
  std::string origin_of(const std::string& key) const;
};

}  // namespace prostore
