// The commands with which a LUN describes itself (SPC-4 and SBC-3).
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace prostore {

inline constexpr std::uint8_t kAnswerSize = 128;
inline constexpr std::array<std::uint8_t, 16> kReadCapacity16{0x9e, 0x10, 0, 0, 0, 0, 0,
                                                              0,    0,    0, 0, 0, 0, kAnswerSize};
inline constexpr std::array<std::uint8_t, 6> kInquireNames{0x12, 0x01, 0x83, 0, kAnswerSize};
inline constexpr std::array<std::uint8_t, 6> kInquireBlockLimits{0x12, 0x01, 0xb0, 0, kAnswerSize};
inline constexpr std::array<std::uint8_t, 6> kInquireRotation{0x12, 0x01, 0xb1, 0, kAnswerSize};
inline constexpr std::array<std::uint8_t, 6> kInquireProvisioning{0x12, 0x01, 0xb2, 0, kAnswerSize};
inline constexpr std::array<std::uint8_t, 6> kModeSense{0x1a, 0x08, 0x08, 0, kAnswerSize};

inline std::vector<std::byte> to_cdb(std::span<const std::uint8_t> question) {
  const auto bytes = std::as_bytes(question);
  return {bytes.begin(), bytes.end()};
}

}  // namespace prostore
