// Version 1 of the traces of VMware's vscsiStats, as CloudPhysics published them (Waldspurger,
// Park, Garthwaite and Ahmad, FAST 2015).

#include <endian.h>

#include "traces/formats/binary_records.h"
#include "traces/formats/readers.h"
#include "traces/notes.h"

namespace prostore {
namespace {

// Little-endian.
struct VscsiRecord {
  std::uint32_t serial;
  std::uint32_t bytes;
  std::uint32_t segments;
  std::uint16_t opcode;
  std::uint16_t version;
  std::uint64_t sector;
  std::uint64_t microseconds;
};
static_assert(sizeof(VscsiRecord) == 32);

bool is_version_one(const VscsiRecord& raw) {
  return le16toh(raw.version) >> 8 == 1 && le16toh(raw.opcode) >> 8 == 0;
}

// SBC-3's operation codes. UNMAP is not here: its ranges are in its data, which a trace lacks.
std::optional<Op> op_of(std::uint16_t opcode) {
  switch (opcode) {
    case 0x08:  // READ (6), (10), (12) and (16)
    case 0x28:
    case 0xa8:
    case 0x88:
      return Op::kRead;
    case 0x0a:  // WRITE (6), (10), (12) and (16)
    case 0x2a:
    case 0xaa:
    case 0x8a:
    case 0x2e:  // WRITE AND VERIFY (10), (12) and (16)
    case 0xae:
    case 0x8e:
      return Op::kWrite;
    case 0x35:  // SYNCHRONIZE CACHE (10) and (16)
    case 0x91:
      return Op::kFlush;
    default:
      return std::nullopt;
  }
}

class Vscsi final : public TraceReader {
 public:
  explicit Vscsi(OwnedStream stream) : file_(std::move(stream)) {}

  std::optional<TraceRecord> next() override {
    while (const std::optional<VscsiRecord> raw = file_.next<VscsiRecord>()) {
      if (!is_version_one(*raw)) {
        file_.refuse(
            "no vscsi record of version 1 starts here; check the format, and that the file is "
            "intact");
      }
      const std::optional<Op> op = op_of(le16toh(raw->opcode));
      if (!op) {
        ++other_commands_;
        continue;
      }
      TraceRecord record{.op = *op, .time = file_.time_of(le64toh(raw->microseconds), 1us)};
      if (op != Op::kFlush) {
        record.offset = file_.offset_of(le64toh(raw->sector));
        record.size = Bytes{le32toh(raw->bytes)};
      }
      return record;
    }
    return std::nullopt;
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes;
    note_count(notes, other_commands_, "left out {0} command{1} other than read, write and flush");
    return notes;
  }

 private:
  BinaryRecords file_;
  std::int64_t other_commands_ = 0;
};

}  // namespace

// The format has no magic number, but no text has a 1 and a 0 in these places of each record.
bool is_vscsi(ByteStream& stream) {
  std::array<VscsiRecord, 4> records{};
  const std::size_t count =
      stream.peek(sizeof records).copy(reinterpret_cast<char*>(records.data()), sizeof records) /
      sizeof(VscsiRecord);
  return count > 0 && std::ranges::all_of(std::span(records).first(count), is_version_one);
}

std::unique_ptr<TraceReader> read_vscsi(OwnedStream stream) {
  return std::make_unique<Vscsi>(std::move(stream));
}

}  // namespace prostore
