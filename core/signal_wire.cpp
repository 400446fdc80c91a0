#include "core/signal_wire.h"

#include <variant>

#include "core/big_endian.h"

namespace prostore::wire {
namespace {

constexpr Field kCdbOpcode{0, 1};
constexpr Field kCdbMode{1, 1};
constexpr Field kCdbVersion{2, 1};
constexpr Field kCdbContent{3, 1};
constexpr Field kCdbSlot{4, 2};
constexpr Field kCdbSize{6, 3};
constexpr std::size_t kCdbLength = 10;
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
constexpr Field kStamp{24, 8};
constexpr Field kSlot{24, 2};
constexpr Field kWriteBackPrice{8, 4};
constexpr Field kReadAheadPrice{12, 4};
constexpr Field kLease{16, 2};
constexpr std::uint64_t kAnySectors = 1;
constexpr std::uint64_t kInOrder = 2;
constexpr std::uint64_t kCheckKind = 0x81;

constexpr Field kDone{8, 8};
constexpr Field kDirty{16, 8};
constexpr Field kKeepRoom{24, 8};
constexpr std::uint64_t kReportKind = 0x80;
constexpr std::uint64_t kChecksPushes = 1;
constexpr std::uint64_t kWantsDrops = 2;
constexpr std::uint64_t kUntagged = 4;
constexpr std::uint64_t kLends = 8;
constexpr std::uint64_t kListsDirty = 16;
constexpr std::uint64_t kFilling = 32;
constexpr Field kExpiry{2, 2};  // Whole seconds plus one; zero is unknown.
constexpr std::uint64_t kDirtyRunKind = 0x82;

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

// Saturates, so that no peer can make a sum of addresses overflow.
Sectors load_sectors(Field field, Record record) {
  return Sectors(std::min<std::uint64_t>(field.load(record), to_sectors(kLargestSize).count()));
}

Price load_price(Field field, Record record) {
  return std::min(Price(field.load(record)), kHighestPrice);
}

// `decode_record` gives none for a record to skip.
template <class Item, class Decode>
std::optional<std::vector<Item>> read_message(std::span<const std::byte> message,
                                              const Decode& decode_record) {
  if (size_of(message) < kHeaderSize || size_of(message) > kMaxMessageSize ||
      kHeaderMagic.load(message) != kMagic || kHeaderVersion.load(message) != kVersion) {
    return std::nullopt;
  }
  const auto count = static_cast<int>(kHeaderCount.load(message));
  if (count > kMaxRecords || size_of(message) < record_offset(count)) {
    return std::nullopt;
  }
  std::vector<Item> items;
  for (int index = 0; index < count; ++index) {
    if (const std::optional<Item> item = decode_record(record_at(message, index))) {
      items.push_back(*item);
    }
  }
  return items;
}

bool has_slot(const Signal& signal) {
  return signal.names_slot() || signal.kind == SignalKind::kLend;
}

std::optional<Signal> decode_signal(Record record) {
  if (static_cast<SignalKind>(kKind.load(record)) == SignalKind::kPrice) {
    return Signal{
        .id = static_cast<SignalId>(kId.load(record)),
        .kind = SignalKind::kPrice,
        .prices = {load_price(kWriteBackPrice, record), load_price(kReadAheadPrice, record),
                   std::chrono::milliseconds(kLease.load(record))}};
  }
  Signal signal{.id = static_cast<SignalId>(kId.load(record)),
                .kind = static_cast<SignalKind>(kKind.load(record)),
                .length = load_sectors(kLength, record),
                .max_writes = static_cast<int>(kMaxWrites.load(record))};
  if (signal.kind == SignalKind::kLend) {
    signal.start = Lba{} + load_sectors(kStart, record);
  }
  if (has_slot(signal)) {
    signal.slot = static_cast<int>(kSlot.load(record));
  }
  if (has_slot(signal) || signal.kind == SignalKind::kList) {
    return signal;
  }
  if ((kFlags.load(record) & kAnySectors) == 0) {
    signal.start = Lba{} + load_sectors(kStart, record);
  }
  signal.in_order = signal.pulls_any() && (kFlags.load(record) & kInOrder) != 0;
  signal.stamp = static_cast<Stamp>(kStamp.load(record));
  const bool needs_start = signal.kind == SignalKind::kPush || signal.kind == SignalKind::kDrop;
  return signal.kind == SignalKind::kPull || (needs_start && signal.start) ? std::optional(signal)
                                                                           : std::nullopt;
}

// A record of a message of reports. A dirty run belongs to the report before it.
using ReportRecord = std::variant<Report, Extent>;

void encode_report(const Report& report, std::span<std::byte> record) {
  const ShimTraits& traits = report.traits;
  kKind.store(record, kReportKind);
  kFlags.store(record,
               (traits.checks_pushes ? kChecksPushes : 0) | (traits.wants_drops ? kWantsDrops : 0) |
                   (traits.untagged ? kUntagged : 0) | (traits.lends ? kLends : 0) |
                   (traits.lists_dirty ? kListsDirty : 0) | (report.filling ? kFilling : 0));
  if (report.expires_in) {
    kExpiry.store(record, std::clamp<std::int64_t>(*report.expires_in / 1s + 1, 1, 0xffff));
  }
  kId.store(record, static_cast<std::uint64_t>(report.id));
  kDone.store(record, report.done.count());
  kDirty.store(record, report.dirty.count());
  kKeepRoom.store(record, to_sectors(traits.keep_room).count());
}

std::optional<ReportRecord> decode_report(Record record) {
  if (kKind.load(record) == kDirtyRunKind) {
    return Extent{Lba{} + load_sectors(kStart, record), load_sectors(kLength, record)};
  }
  if (kKind.load(record) != kReportKind) {
    return std::nullopt;
  }
  const auto expiry = static_cast<int>(kExpiry.load(record));
  const std::uint64_t flags = kFlags.load(record);
  return Report{
      .id = static_cast<SignalId>(kId.load(record)),
      .done = load_sectors(kDone, record),
      .dirty = load_sectors(kDirty, record),
      .traits = {.checks_pushes = (flags & kChecksPushes) != 0,
                 .wants_drops = (flags & kWantsDrops) != 0,
                 .untagged = (flags & kUntagged) != 0,
                 .keep_room = to_bytes(load_sectors(kKeepRoom, record)),
                 .lends = (flags & kLends) != 0,
                 .lists_dirty = (flags & kListsDirty) != 0},
      .expires_in = expiry == 0 ? std::nullopt : std::optional<Duration>(1s * (expiry - 1)),
      .filling = (flags & kFilling) != 0};
}

std::optional<PushedExtent> decode_pushed(Record record) {
  if (kKind.load(record) != kCheckKind) {
    return std::nullopt;
  }
  return PushedExtent{{Lba{} + load_sectors(kStart, record), load_sectors(kLength, record)},
                      static_cast<Stamp>(kStamp.load(record))};
}

}  // namespace

std::vector<std::byte> make_cdb(std::uint8_t opcode, Transfer transfer) {
  std::vector<std::byte> cdb(kCdbLength);
  kCdbOpcode.store(cdb, opcode);
  kCdbMode.store(cdb, kVendorSpecificMode);
  kCdbVersion.store(cdb, kVersion);
  kCdbContent.store(cdb, static_cast<std::uint64_t>(transfer.content));
  kCdbSlot.store(cdb, transfer.slot);
  kCdbSize.store(cdb, transfer.size.count());
  return cdb;
}

std::optional<Transfer> parse_cdb(std::span<const std::byte> cdb) {
  if (cdb.size() < kCdbLength || kCdbMode.load(cdb) != kVendorSpecificMode ||
      kCdbVersion.load(cdb) != kVersion) {
    return std::nullopt;
  }
  return Transfer{Bytes(kCdbSize.load(cdb)), static_cast<Transfer::Content>(kCdbContent.load(cdb)),
                  static_cast<int>(kCdbSlot.load(cdb))};
}

void add(PollReply& reply, Signal signal) {
  std::vector<Signal>& signals = reply.signals;
  if (signal.kind == SignalKind::kPrice) {
    std::erase_if(signals, [](const Signal& each) { return each.kind == SignalKind::kPrice; });
  }
  signals.push_back(signal);
  if (std::ssize(signals) <= kMaxRecords) {
    return;
  }
  const auto is_drop = [](const Signal& each) { return each.kind == SignalKind::kDrop; };
  const auto first = std::ranges::find_if(signals, is_drop);
  const auto second =
      first == signals.end() ? first : std::find_if(std::next(first), signals.end(), is_drop);
  if (second == signals.end()) {
    signals.erase(std::ranges::find_if_not(signals, is_drop));
    return;
  }
  const Lba end = std::max(*first->start + first->length, *second->start + second->length);
  second->start = std::min(*first->start, *second->start);
  second->length = end - *second->start;
  signals.erase(first);
}

std::vector<std::byte> encode(const PollReply& reply) {
  auto message = make_message(std::span(reply.signals), [](const Signal& signal, auto record) {
    kKind.store(record, static_cast<std::uint64_t>(signal.kind));
    kFlags.store(record, (signal.pulls_any() ? kAnySectors : 0) | (signal.in_order ? kInOrder : 0));
    kMaxWrites.store(record, signal.max_writes);
    kId.store(record, static_cast<std::uint64_t>(signal.id));
    if (signal.kind == SignalKind::kPrice) {
      kWriteBackPrice.store(record, signal.prices.write_back.count());
      kReadAheadPrice.store(record, signal.prices.read_ahead.count());
      kLease.store(record, signal.prices.lease / 1ms);
      return;
    }
    kStart.store(record, signal.start.value_or(Lba{}).number());
    kLength.store(record, signal.length.count());
    if (has_slot(signal)) {
      kSlot.store(record, signal.slot);
    } else {
      kStamp.store(record, static_cast<std::uint64_t>(signal.stamp));
    }
  });
  kHeaderFlags.store(message, reply.wants_report ? kWantsReport : 0);
  return message;
}

std::vector<std::byte> encode(std::span<const Report> reports) {
  std::vector<ReportRecord> records;
  for (const Report& report : reports) {
    records.emplace_back(report);
    records.insert(records.end(), report.dirty_runs.begin(), report.dirty_runs.end());
  }
  return make_message<ReportRecord>(records, [](const ReportRecord& item, auto record) {
    if (const auto* run = std::get_if<Extent>(&item)) {
      kKind.store(record, kDirtyRunKind);
      kStart.store(record, run->start.number());
      kLength.store(record, run->length.count());
    } else {
      encode_report(std::get<Report>(item), record);
    }
  });
}

std::vector<std::byte> encode(std::span<const PushedExtent> check) {
  return make_message(check, [](const PushedExtent& pushed, auto record) {
    kKind.store(record, kCheckKind);
    kStart.store(record, pushed.extent.start.number());
    kLength.store(record, pushed.extent.length.count());
    kStamp.store(record, static_cast<std::uint64_t>(pushed.stamp));
  });
}

std::optional<PollReply> decode_poll_reply(std::span<const std::byte> message) {
  auto signals = read_message<Signal>(message, decode_signal);
  if (!signals) {
    return std::nullopt;
  }
  return PollReply{(kHeaderFlags.load(message) & kWantsReport) != 0, std::move(*signals)};
}

std::optional<std::vector<Report>> decode_reports(std::span<const std::byte> message) {
  const auto records = read_message<ReportRecord>(message, decode_report);
  if (!records) {
    return std::nullopt;
  }
  std::vector<Report> reports;
  for (const ReportRecord& record : *records) {
    if (const auto* report = std::get_if<Report>(&record)) {
      reports.push_back(*report);
    } else if (!reports.empty()) {
      reports.back().dirty_runs.push_back(std::get<Extent>(record));
    }
  }
  return reports;
}

std::optional<std::vector<PushedExtent>> decode_check(std::span<const std::byte> message) {
  return read_message<PushedExtent>(message, decode_pushed);
}

}  // namespace prostore::wire
