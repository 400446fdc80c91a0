#pragma once

#include <memory>

#include "emulator/drive.h"
#include "engine/engine_config.h"

namespace prostore {

// The drive or array that a configuration describes. An array keeps a reference to `tuning`.
// Throws InputError.
std::unique_ptr<Drive> make_drive(Clock& clock, const EngineConfig& config,
                                  const ArrayTuning& tuning, DeviceObserver& observer);

// Throws InputError if the LUNs do not fit.
Bytes choose_lun_size(const EngineConfig& config, const DeviceIdentity& drive);

}  // namespace prostore
