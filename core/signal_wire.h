// Signals and reports as bytes inside SCSI commands. docs/signals.md specifies the format.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/signal.h"

namespace prostore::wire {

inline constexpr std::uint8_t kVersion = 1;
inline constexpr std::uint8_t kReadBuffer = 0x3c;
inline constexpr std::uint8_t kWriteBuffer = 0x3b;
// The GROUP NUMBER of a READ or WRITE that is done for a signal.
inline constexpr std::uint8_t kSignalGroup = 0x1e;

inline constexpr Bytes kHeaderSize{16};
inline constexpr Bytes kRecordSize{32};
inline constexpr int kMaxRecords = 64;
inline constexpr Bytes kMaxMessageSize = kHeaderSize + kRecordSize * kMaxRecords;

// What a READ BUFFER or WRITE BUFFER moves.
struct Transfer {
  // The content of both a poll and a report is kSignals.
  enum class Content : std::uint8_t { kSignals, kCheck, kCopy, kLoan, kIdentity };

  Bytes size;
  Content content = Content::kSignals;
  int slot = 0;

  bool operator==(const Transfer&) const = default;
};

std::vector<std::byte> make_cdb(std::uint8_t opcode, Transfer transfer);
// Gives none unless the CDB has the vendor-specific mode and this version of the protocol.
std::optional<Transfer> parse_cdb(std::span<const std::byte> cdb);

struct PollReply {
  bool wants_report = false;  // The target knows nothing about this shim yet.
  std::vector<Signal> signals;

  bool operator==(const PollReply&) const = default;
};

// Appends a signal to the reply. A PRICE replaces any earlier PRICE. A full reply makes room by
// merging its two oldest DROPs, since a DROP must not be lost. If it has fewer than two, it loses
// its oldest other signal.
void add(PollReply& reply, Signal signal);

// The caller must keep a message within kMaxRecords. Each dirty run of a report counts as a record.
std::vector<std::byte> encode(const PollReply& reply);
std::vector<std::byte> encode(std::span<const Report> reports);
std::vector<std::byte> encode(std::span<const PushedExtent> check);

// Each decoder gives none for a malformed message, and skips records of unknown kinds.
std::optional<PollReply> decode_poll_reply(std::span<const std::byte> message);
std::optional<std::vector<Report>> decode_reports(std::span<const std::byte> message);
std::optional<std::vector<PushedExtent>> decode_check(std::span<const std::byte> message);

}  // namespace prostore::wire
