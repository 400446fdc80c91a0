#pragma once

#include <optional>
#include <string>

#include "target/target_config.h"

namespace prostore {

// What tgtadm's --backing-store and --bsopts ask for. docs/serve.md lists the forms.
struct LunSource {
  std::string disk_key;  // Units with the same key share a disk.
  TargetConfig config;
  std::optional<int> lun;  // If absent, the unit gets the disk's first free LUN.
};

// Throws InputError.
LunSource parse_lun_source(const std::string& path, const std::string& options);

}  // namespace prostore
