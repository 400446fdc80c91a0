// The traces of VMware's vscsiStats, as CloudPhysics published them (Waldspurger,
// Park, Garthwaite and Ahmad, FAST 2015).

#include <endian.h>

#include "lab/traces/formats/binary_records.h"
#include "lab/traces/formats/operation.h"
#include "lab/traces/formats/readers.h"
#include "lab/traces/notes.h"

namespace prostore {
namespace {

// Both versions are little-endian, and have their number in the upper byte of `version`.
struct VscsiRecord1 {
  static constexpr int kVersion = 1;

  std::uint32_t serial;
  std::uint32_t bytes;
  std::uint32_t segments;
  std::uint16_t opcode;
  std::uint16_t version;
  std::uint64_t sector;
  std::uint64_t microseconds;
};
static_assert(sizeof(VscsiRecord1) == 32);

struct VscsiRecord2 {
  static constexpr int kVersion = 2;

  std::uint16_t opcode;
  std::uint16_t version;
  std::uint32_t serial;
  std::uint32_t bytes;
  std::uint32_t segments;
  std::uint64_t sector;
  std::uint64_t microseconds;
  std::uint64_t response_microseconds;
};
static_assert(sizeof(VscsiRecord2) == 40);

template <class Record>
bool has_own_version(const Record& raw) {
  return le16toh(raw.version) >> 8 == Record::kVersion && le16toh(raw.opcode) >> 8 == 0;
}

// The format has no magic number. Instead, the first records must each have the version and a zero
// byte in the right places, which no text does.
template <class Record>
bool starts_with_records(ByteStream& stream) {
  std::array<Record, 4> records{};
  const std::size_t count =
      stream.peek(sizeof records).copy(reinterpret_cast<char*>(records.data()), sizeof records) /
      sizeof(Record);
  return count > 0 && std::ranges::all_of(std::span(records).first(count), has_own_version<Record>);
}

template <class Record>
class Vscsi final : public TraceReader {
 public:
  explicit Vscsi(OwnedStream stream) : file_(std::move(stream)) {}

  std::optional<TraceRecord> next() override {
    while (const std::optional<Record> raw = file_.next<Record>()) {
      if (!has_own_version(*raw)) {
        file_.refuse(fmt::format(
            "no vscsi record of version {} starts here; check the format, and that the file is "
            "intact",
            Record::kVersion));
      }
      const auto [op, flushes] = operation_of_scsi(le16toh(raw->opcode));
      if (!op && !flushes) {
        ++other_commands_;
        continue;
      }
      TraceRecord record{.op = op.value_or(Op::kFlush),
                         .time = file_.time_of(le64toh(raw->microseconds), 1us)};
      if (op) {
        record.offset = file_.offset_of(le64toh(raw->sector));
        record.size = Bytes{le32toh(raw->bytes)};
      }
      if constexpr (Record::kVersion == 2) {
        record.measured = file_.time_of(le64toh(raw->response_microseconds), 1us);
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

bool is_vscsi(ByteStream& stream) {
  return starts_with_records<VscsiRecord1>(stream) || starts_with_records<VscsiRecord2>(stream);
}

std::unique_ptr<TraceReader> read_vscsi(OwnedStream stream) {
  if (!starts_with_records<VscsiRecord1>(*stream) && starts_with_records<VscsiRecord2>(*stream)) {
    return std::make_unique<Vscsi<VscsiRecord2>>(std::move(stream));
  }
  return std::make_unique<Vscsi<VscsiRecord1>>(std::move(stream));
}

}  // namespace prostore
