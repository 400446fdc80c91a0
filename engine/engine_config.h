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

// What is fixed when an engine is built, and the first values of what is not.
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

  // Keeps the tunables, which are the keys with a dot and `enable`, a list of apps. Gives the rest
  // to `fixed`. Throws InputError.
  void assign(const std::vector<Assignment>& assignments, const Settings& fixed);

  // Loads the profile of `disk`. Throws InputError.
  DeviceModel model() const;

  // For a message about a fixed key: where the user set it, or else the key.
  std::string origin_of(const std::string& key) const;
};

}  // namespace prostore
