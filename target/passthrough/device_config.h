// What a configuration means in front of a real device.
#pragma once

#include <memory>
#include <vector>

#include "target/passthrough/direct_store.h"
#include "target/target_config.h"

namespace prostore {

// Opens the configuration's real device, or gives null if it names none. Throws InputError or
// Failure, also if the configuration has settings that only an emulated disk can have.
std::unique_ptr<DirectStore> open_device(const TargetConfig& config);

// Gives the configured size of a LUN, or else an equal part of the device. Throws InputError if the
// size is not a whole number of blocks, or the device is too small to divide.
Bytes lun_size_on(const DirectStore& device, const TargetConfig& config);

}  // namespace prostore
