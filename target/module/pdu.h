// The fields of iSCSI's headers (RFC 7143, section 11), and the checks of them that tgtd lacks.
#pragma once

#include <optional>
#include <string_view>

#include "core/big_endian.h"
#include "core/units.h"
#include "target/module/tgt_iscsi_abi.h"
#include "target/scsi/result.h"

namespace prostore::pdu {

enum class Opcode : std::uint8_t {
  kNopOut = 0x00,
  kCommand = 0x01,
  kLogin = 0x03,
  kDataOut = 0x05,
  kLoginResponse = 0x23
};

Opcode opcode_of(const tgt::PduHeader& header);
int lun_of(const tgt::PduHeader& header);
// Gives the size of the buffer that tgtd allocates when it has read this header.
Bytes buffer_for(const tgt::PduHeader& header);

// Checks the header that a logged-in connection has just read, and describes what is wrong with it,
// if anything. tgtd trusts lengths and offsets, and would store data outside the command's buffer.
std::optional<std::string_view> find_fault(const tgt::Connection& connection);

// tgtd allocates a command's buffer and collects all its data before a backing store hears of it.
// To refuse a command sooner, this turns the header that was just read into that of a stand-in,
// which has room only for the data that the initiator sends unasked. `refusal` is kQueueFull or
// kInvalidCdbField.
void replace_command(tgt::Connection& connection, const scsi::Result& refusal);
// Gives the refusal that `replace_command` put in a stand-in's CDB, or none for any other CDB.
std::optional<scsi::Result> refusal_in(std::span<const std::byte, 16> cdb);

}  // namespace prostore::pdu
