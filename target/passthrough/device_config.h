// What a configuration means in front of a real device.
#pragma once

#include <memory>
#include <vector>

#include "target/passthrough/direct_store.h"
#include "target/target_config.h"

namespace prostore {

// Null if the configuration names no device. Throws InputError or Failure, also for settings that
// only an emulated disk has.
std::unique_ptr<DirectStore> open_device(const TargetConfig& config);

// Throws InputError.
Bytes lun_size_on(const DirectStore& device, const TargetConfig& config);

}  // namespace prostore
