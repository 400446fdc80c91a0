#include "target/module/pdu.h"

#include <algorithm>
#include <cstring>

#include "core/signal_wire.h"

namespace prostore::pdu {
namespace {

constexpr Field kOpcode{0, 1};
constexpr Field kFlags{1, 1};
constexpr Field kAdditionalHeaderLength{4, 1};
constexpr Field kDataLength{5, 3};
constexpr Field kLun{8, 2};
constexpr std::size_t kTaskTagOffset = 16;
constexpr Field kTransferLength{20, 4};  // Of a command.
constexpr std::size_t kCdbOffset = 32;
constexpr Field kBufferOffset{40, 4};  // Of a Data-Out.

constexpr std::uint64_t kFinal = 0x80;
constexpr std::uint64_t kWrites = 0x20;
constexpr Bytes kWord{4};  // Data and buffers are padded to this.

// A stand-in is a READ BUFFER in a reserved mode, which no logical unit carries out. Its buffer id
// is the status that it should get.
constexpr Field kStandInKind{0, 2};
constexpr std::uint64_t kStandIn = std::uint64_t{wire::kReadBuffer} << 8 | 0x1f;
constexpr Field kStandInStatus{2, 1};

Bytes bytes_in(const Field& field, const tgt::PduHeader& header) {
  return Bytes(field.load(header));
}

bool writes(const tgt::PduHeader& command) { return (kFlags.load(command) & kWrites) != 0; }

// Finds the task with the PDU's tag. If several have it, this gives the one that tgtd will choose.
const tgt::Task* task_of(const tgt::Connection& connection) {
  std::uint32_t tag = 0;
  std::memcpy(&tag, &connection.request.header[kTaskTagOffset], sizeof tag);
  const tgt::Link& commands = connection.session->commands;
  for (tgt::Link* link = commands.next; link != &commands; link = link->next) {
    const auto& task = tgt::owner_of<tgt::Task>(link, offsetof(tgt::Task, in_session));
    if (task.tag == tag) {
      return &task;
    }
  }
  return nullptr;
}

bool awaits_data(const tgt::Task& task) {
  const bool is_queued = task.in_queue.next != nullptr && !task.in_queue.empty();
  const bool has_yet_to_ask = is_queued && (task.flags & tgt::Task::kAwaitsItsTurn) == 0;
  return writes(task.header) && (task.flags & tgt::Task::kExecuting) == 0 && !has_yet_to_ask;
}

std::optional<std::string_view> fault_of_data_out(const tgt::Connection& connection) {
  const tgt::Task* task = task_of(connection);
  if (task == nullptr || task->connection != &connection || !awaits_data(*task)) {
    return "data that no command waits for";
  }
  const Bytes offset = bytes_in(kBufferOffset, connection.request.header);
  const Bytes length = bytes_in(kDataLength, connection.request.header);
  if (length > Bytes{task->bytes_missing} ||
      offset + length.round_up(kWord) > buffer_for(task->header)) {
    return "data beyond the end of its command";
  }
  const bool in_order = connection.parameters[tgt::Connection::kDataPduInOrder].value != 0 &&
                        connection.parameters[tgt::Connection::kDataSequenceInOrder].value != 0;
  if (in_order && offset != Bytes{task->bytes_received}) {
    return "data out of order";
  }
  return std::nullopt;
}

}  // namespace

Opcode opcode_of(const tgt::PduHeader& header) {
  return static_cast<Opcode>(kOpcode.load(header) & 0x3f);
}

int lun_of(const tgt::PduHeader& header) { return static_cast<int>(kLun.load(header) & 0x3fff); }

Bytes buffer_for(const tgt::PduHeader& header) {
  if (opcode_of(header) == Opcode::kCommand) {
    return bytes_in(kTransferLength, header).round_up(kWord);
  }
  return opcode_of(header) == Opcode::kNopOut ? bytes_in(kDataLength, header) : Bytes{};
}

std::optional<std::string_view> find_fault(const tgt::Connection& connection) {
  const tgt::PduHeader& header = connection.request.header;
  const Opcode opcode = opcode_of(header);
  const Bytes length = bytes_in(kDataLength, header);
  if (opcode == Opcode::kCommand) {
    if (length > (writes(header) ? bytes_in(kTransferLength, header) : Bytes{})) {
      return "a command with more data than it announces";
    }
    return std::nullopt;
  }
  if (kAdditionalHeaderLength.load(header) != 0) {
    return "an additional header on a PDU that is no command";
  }
  if (opcode == Opcode::kDataOut) {
    return fault_of_data_out(connection);
  }
  if (opcode != Opcode::kNopOut && length != Bytes{}) {
    return "data in a PDU that tgtd takes only without any";
  }
  return std::nullopt;
}

void replace_command(tgt::Connection& connection, const scsi::Result& refusal) {
  tgt::PduHeader& header = connection.request.header;
  std::uint64_t unasked = kDataLength.load(header);
  if (writes(header) && (kFlags.load(header) & kFinal) == 0) {
    const std::uint64_t burst = connection.parameters[tgt::Connection::kFirstBurstLength].value;
    unasked = std::max(unasked, std::min(burst, kTransferLength.load(header)));
  }
  kTransferLength.store(header, unasked);

  const auto cdb = std::span(header).subspan(kCdbOffset);
  std::ranges::fill(cdb, std::byte{});
  kStandInKind.store(cdb, kStandIn);
  kStandInStatus.store(cdb, static_cast<std::uint64_t>(refusal.status));
}

std::optional<scsi::Result> refusal_in(std::span<const std::byte, 16> cdb) {
  if (kStandInKind.load(cdb) != kStandIn) {
    return std::nullopt;
  }
  const auto status = static_cast<scsi::Status>(kStandInStatus.load(cdb));
  return status == scsi::kQueueFull.status ? scsi::kQueueFull : scsi::kInvalidCdbField;
}

}  // namespace prostore::pdu
