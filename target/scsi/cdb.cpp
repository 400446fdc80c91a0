#include "target/scsi/cdb.h"

#include <array>

#include "core/big_endian.h"

namespace prostore::scsi {
namespace {

struct Layout {
  Field first_block;
  Field blocks;
  Field group;
};

constexpr Layout kTenBytes{{2, 4}, {7, 2}, {6, 1}};
constexpr Layout kTwelveBytes{{2, 4}, {6, 4}, {10, 1}};
constexpr Layout kSixteenBytes{{2, 8}, {10, 4}, {14, 1}};
constexpr Layout kCompareAndWriteLayout{{2, 8}, {13, 1}, {14, 1}};
constexpr Layout kUnmapLayout{{2, 0}, {2, 0}, {6, 1}};
constexpr std::uint64_t kGroupMask = 0x1f;

BlockCdb decode_as(Action action, const Layout& layout, std::span<const std::byte> cdb) {
  return {.action = action,
          .flags = std::to_integer<std::uint8_t>(cdb[1]),
          .group = static_cast<std::uint8_t>(layout.group.load(cdb) & kGroupMask),
          .first_block = layout.first_block.load(cdb),
          .blocks = layout.blocks.load(cdb)};
}

// Its address has 21 bits, and a length of zero means 256.
BlockCdb decode_six_bytes(Action action, std::span<const std::byte> cdb) {
  const std::uint64_t blocks = Field{4, 1}.load(cdb);
  return {.action = action,
          .first_block = Field{1, 3}.load(cdb) & 0x1fffff,
          .blocks = blocks == 0 ? 256 : blocks};
}

struct Opcode {
  std::uint8_t code;
  Action action;
  const Layout* layout;  // Null for six bytes.
};

// The commonest first.
constexpr auto kOpcodes = std::to_array<Opcode>({
    {0x28, Action::kRead, &kTenBytes},
    {0x88, Action::kRead, &kSixteenBytes},
    {0x2a, Action::kWrite, &kTenBytes},
    {0x8a, Action::kWrite, &kSixteenBytes},
    {0x08, Action::kRead, nullptr},
    {0xa8, Action::kRead, &kTwelveBytes},
    {0x0a, Action::kWrite, nullptr},
    {0xaa, Action::kWrite, &kTwelveBytes},
    {0x35, Action::kSynchronizeCache, &kTenBytes},
    {0x91, Action::kSynchronizeCache, &kSixteenBytes},
    {0x2e, Action::kWriteAndVerify, &kTenBytes},
    {0xae, Action::kWriteAndVerify, &kTwelveBytes},
    {0x8e, Action::kWriteAndVerify, &kSixteenBytes},
    {0x2f, Action::kVerify, &kTenBytes},
    {0xaf, Action::kVerify, &kTwelveBytes},
    {0x8f, Action::kVerify, &kSixteenBytes},
    {0x34, Action::kPrefetch, &kTenBytes},
    {0x90, Action::kPrefetch, &kSixteenBytes},
    {0x41, Action::kWriteSame, &kTenBytes},
    {0x93, Action::kWriteSame, &kSixteenBytes},
    {0x42, Action::kUnmap, &kUnmapLayout},
    {0x89, Action::kCompareAndWrite, &kCompareAndWriteLayout},
    {0x8b, Action::kOrWrite, &kSixteenBytes},
});

}  // namespace

std::optional<BlockCdb> decode(std::span<const std::byte, 16> cdb) {
  for (const Opcode& opcode : kOpcodes) {
    if (std::byte{opcode.code} == cdb[0]) {
      return opcode.layout == nullptr ? decode_six_bytes(opcode.action, cdb)
                                      : decode_as(opcode.action, *opcode.layout, cdb);
    }
  }
  return std::nullopt;
}

}  // namespace prostore::scsi
