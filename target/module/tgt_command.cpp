#include "target/module/tgt_command.h"

#include "core/pages.h"

namespace prostore::tgt {

void set_transferred(DataBuffer& buffer, Bytes size) {
  const std::int64_t announced = buffer.length;
  buffer.transferred = static_cast<std::uint32_t>(std::min(size.count(), announced));
  buffer.residual = static_cast<std::int32_t>(announced - size.count());
}

void set_reply(Command& command, std::span<const std::byte> data) {
  const auto room = bytes_of(command.in);
  copy_bytes(data.first(std::min(data.size(), room.size())), room);
  set_transferred(command.in, size_of(data));
}

int set_result(Command& command, const scsi::Result& result) {
  // tgt builds sense data for an UNMAP even when the store has accepted it.
  if (command.sense_length != 0) {
    command.sense = {};
    command.sense_length = 0;
  }
  if (!result.good()) {
    set_transferred(command.in, Bytes{});
  }
  if (result.information && &sense_data_build_with_info != nullptr) {
    sense_data_build_with_info(&command, result.sense_key, result.sense_code, *result.information);
    // In descriptor format, tgt adds the information but leaves it out of the length.
    constexpr int kSenseHeader = 8;
    command.sense_length = kSenseHeader + command.sense[kSenseHeader - 1];
  } else if (result.status == scsi::Status::kCheckCondition) {
    sense_data_build(&command, result.sense_key, result.sense_code);
  }
  return static_cast<int>(result.status);
}

std::string_view initiator_of(const Command& command) {
  constexpr int kNameOffset = 4;
  static std::array<char, 320> transport_id;  // An iSCSI name has at most 223 bytes.
  const int size = iscsi_transportid(command.target->id, command.nexus, transport_id.data(),
                                     transport_id.size());
  return size > kNameOffset && size <= std::ssize(transport_id) ? &transport_id[kNameOffset]
                                                                : "(unnamed)";
}

}  // namespace prostore::tgt
