#include "core/signal_wire.h"

#include "core/big_endian.h"

namespace prostore::wire {
namespace {

constexpr Field kCdbOpcode{0, 1};
constexpr Field kCdbMode{1, 1};
constexpr Field kCdbVersion{2, 1};
constexpr Field kCdbSize{6, 3};
constexpr std::uint64_t kVendorSpecificMode = 1;  // SPC-4, READ BUFFER and WRITE BUFFER

constexpr Field kHeaderMagic{0, 4};
constexpr Field kHeaderVersion{4, 1};
constexpr Field kHeaderFlags{5, 1};
constexpr Field kHeaderCount{6, 2};
constexpr std::uint64_t kMagic = 0x50524f53;  // "PROS"
constexpr std::uint64_t kWantsReport = 1;

constexpr Field kKind{0, 1};
constexpr Field kFlags{1, 1};
constexpr Field kMaxWrites{2, 2};
constexpr Field kId{4, 4};
constexpr Field kStart{8, 8};
constexpr Field kLength{16, 8};
constexpr Field kDone{8, 8};
constexpr Field kDirty{16, 8};
constexpr std::uint64_t kAnySectors = 1;
constexpr std::uint64_t kReportKind = 0x80;

using Record = std::span<const std::byte>;

Bytes record_offset(std::int64_t index) { return kHeaderSize + kRecordSize * index; }

template <class Byte>
std::span<Byte> record_at(std::span<Byte> message, std::int64_t index) {
  return message.subspan(record_offset(index).count(), kRecordSize.count());
}

template <class Item, class Encode>
std::vector<std::byte> make_message(std::span<const Item> items, const Encode& encode_record) {
  std::vector<std::byte> message(record_offset(std::ssize(items)).count());
  kHeaderMagic.store(message, kMagic);
  kHeaderVersion.store(message, kVersion);
  kHeaderCount.store(message, items.size());
  for (std::int64_t index = 0; index < std::ssize(items); ++index) {
    encode_record(items[index], record_at(std::span(message), index));
  }
  return message;
}

std::optional<std::vector<Record>> split_records(std::span<const std::byte> message) {
  if (size_of(message) < kHeaderSize || kHeaderMagic.load(message) != kMagic ||
      kHeaderVersion.load(message) != kVersion) {
    return std::nullopt;
  }
  const auto count = static_cast<int>(kHeaderCount.load(message));
  if (count > kMaxRecords || size_of(message) < record_offset(count)) {
    return std::nullopt;
  }
  std::vector<Record> records(count);
  for (int index = 0; index < count; ++index) {
    records[index] = record_at(message, index);
  }
  return records;
}

// Saturates, so that no peer can make a sum of addresses overflow.
Sectors load_sectors(Field field, Record record) {
  return Sectors(std::min<std::uint64_t>(field.load(record), to_sectors(kLargestSize).count()));
}

}  // namespace

Cdb make_cdb(std::uint8_t opcode, Bytes size) {
  Cdb cdb{};
  kCdbOpcode.store(cdb, opcode);
  kCdbMode.store(cdb, kVendorSpecificMode);
  kCdbVersion.store(cdb, kVersion);
  kCdbSize.store(cdb, size.count());
  return cdb;
}

std::optional<Bytes> parse_cdb(std::span<const std::byte> cdb) {
  if (cdb.size() < Cdb{}.size() || kCdbMode.load(cdb) != kVendorSpecificMode ||
      kCdbVersion.load(cdb) != kVersion) {
    return std::nullopt;
  }
  return Bytes(kCdbSize.load(cdb));
}

std::vector<std::byte> encode(const PollReply& reply) {
  auto message = make_message(std::span(reply.signals), [](const Signal& signal, auto record) {
    kKind.store(record, static_cast<std::uint64_t>(signal.kind));
    kFlags.store(record, signal.start ? 0 : kAnySectors);
    kMaxWrites.store(record, signal.max_writes);
    kId.store(record, static_cast<std::uint64_t>(signal.id));
    kStart.store(record, signal.start.value_or(Lba{}).number());
    kLength.store(record, signal.length.count());
  });
  kHeaderFlags.store(message, reply.wants_report ? kWantsReport : 0);
  return message;
}

std::vector<std::byte> encode(std::span<const Report> reports) {
  return make_message(reports, [](const Report& report, auto record) {
    kKind.store(record, kReportKind);
    kId.store(record, static_cast<std::uint64_t>(report.id));
    kDone.store(record, report.done.count());
    kDirty.store(record, report.dirty.count());
  });
}

std::optional<PollReply> decode_poll_reply(std::span<const std::byte> message) {
  const auto records = split_records(message);
  if (!records) {
    return std::nullopt;
  }
  PollReply reply{.wants_report = (kHeaderFlags.load(message) & kWantsReport) != 0};
  for (const Record record : *records) {
    Signal signal{.id = static_cast<SignalId>(kId.load(record)),
                  .kind = static_cast<SignalKind>(kKind.load(record)),
                  .length = load_sectors(kLength, record),
                  .max_writes = static_cast<int>(kMaxWrites.load(record))};
    if ((kFlags.load(record) & kAnySectors) == 0) {
      signal.start = Lba{} + load_sectors(kStart, record);
    }
    if (signal.kind == SignalKind::kPull || (signal.kind == SignalKind::kPush && signal.start)) {
      reply.signals.push_back(signal);
    }
  }
  return reply;
}

std::optional<std::vector<Report>> decode_reports(std::span<const std::byte> message) {
  const auto records = split_records(message);
  if (!records) {
    return std::nullopt;
  }
  std::vector<Report> reports;
  for (const Record record : *records) {
    if (kKind.load(record) == kReportKind) {
      reports.push_back({.id = static_cast<SignalId>(kId.load(record)),
                         .done = load_sectors(kDone, record),
                         .dirty = load_sectors(kDirty, record)});
    }
  }
  return reports;
}

}  // namespace prostore::wire
