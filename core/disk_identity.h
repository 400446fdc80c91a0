#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/big_endian.h"
#include "core/units.h"

namespace prostore {

// Tells a shim that logs in again whether the LUN still has what the shim wrote to it.
// docs/signals.md specifies the format.
struct DiskIdentity {
  static constexpr Bytes kSize{24};

  std::uint64_t data = 0;   // While this is unchanged, the LUN has every flushed write.
  std::uint64_t cache = 0;  // While this is unchanged too, it has every acknowledged write.
  bool outlives_server = false;

  std::vector<std::byte> encode() const {
    std::vector<std::byte> message(kSize.count());
    kMagicField.store(message, kMagic);
    kFlags.store(message, outlives_server ? 1 : 0);
    kData.store(message, data);
    kCache.store(message, cache);
    return message;
  }
  static std::optional<DiskIdentity> decode(std::span<const std::byte> message) {
    if (size_of(message) < kSize || kMagicField.load(message) != kMagic) {
      return std::nullopt;
    }
    return DiskIdentity{kData.load(message), kCache.load(message), (kFlags.load(message) & 1) != 0};
  }

 private:
  static constexpr std::uint64_t kMagic = 0x50524f53;  // "PROS"
  static constexpr Field kMagicField{0, 4};
  static constexpr Field kFlags{5, 1};
  static constexpr Field kData{8, 8};
  static constexpr Field kCache{16, 8};
};

}  // namespace prostore
