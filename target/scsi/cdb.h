#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

namespace prostore::scsi {

// The commands that tgt leaves to a backing store.
enum class Action {
  kRead,
  kWrite,
  kWriteAndVerify,
  kVerify,
  kCompareAndWrite,
  kOrWrite,
  kWriteSame,
  kUnmap,
  kPrefetch,
  kSynchronizeCache,
};

// The fields that block commands of every length share (SBC-3).
struct BlockCdb {
  Action action;
  std::uint8_t flags = 0;  // Byte 1; none in a six-byte command.
  std::uint8_t group = 0;
  std::uint64_t first_block = 0;
  std::uint64_t blocks = 0;
};

// Gives none for a command that is not one of the Actions.
std::optional<BlockCdb> decode(std::span<const std::byte, 16> cdb);

}  // namespace prostore::scsi
