// Integers in SCSI's byte order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace prostore {

// A field of at most eight bytes in a message.
struct Field {
  std::size_t offset;
  std::size_t size;

  // The message must be long enough to hold the field.
  constexpr std::uint64_t load(std::span<const std::byte> message) const {
    std::uint64_t value = 0;
    for (const std::byte byte : message.subspan(offset, size)) {
      value = value << 8 | std::to_integer<std::uint64_t>(byte);
    }
    return value;
  }

  constexpr void store(std::span<std::byte> message, std::uint64_t value) const {
    for (std::size_t index = size; index-- > 0; value >>= 8) {
      message[offset + index] = static_cast<std::byte>(value);
    }
  }
};

}  // namespace prostore
