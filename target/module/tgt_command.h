// Reading and answering tgtd's commands.
#pragma once

#include <span>
#include <string_view>

#include "core/units.h"
#include "target/module/tgt_abi.h"
#include "target/scsi/result.h"

namespace prostore::tgt {

inline std::span<const std::byte, 16> cdb_of(const Command& command) {
  return std::span<const std::byte, 16>(command.cdb, 16);
}
inline std::span<std::byte> bytes_of(const DataBuffer& buffer) {
  return {buffer.data, buffer.data == nullptr ? 0 : buffer.length};
}

// Says that the command moved `size` bytes, which may be more than the initiator made room for.
void set_transferred(DataBuffer& buffer, Bytes size);
// Copies as much of `data` into the command's data-in buffer as the initiator made room for.
void set_reply(Command& command, std::span<const std::byte> data);
// Records the sense data, and gives the status for tgtd.
int set_result(Command& command, const scsi::Result& result);

// Gives the name of the initiator that sent the command. The text is valid until the next call.
std::string_view initiator_of(const Command& command);

}  // namespace prostore::tgt
