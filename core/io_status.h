#pragma once

#include <cstdint>

#include "core/units.h"

namespace prostore {

// How a request, or an access to a store, ends.
enum class IoStatus : std::uint8_t {
  kOk,
  kNoSpace,
  kIoError,
  kNotYet,         // A read's data is on its way from a shim. Ask again after kStoreRetryDelay.
  kLeaseHeld,      // Another client has the lease on the LUN.
  kPowerLoss,      // The power failed while the request was in the disk.
  kAborted,        // Its session ended before it moved any data.
  kInternalError,  // The target itself failed, as it may when memory runs out.
};

inline constexpr Duration kStoreRetryDelay = 1ms;

}  // namespace prostore
