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
  // kSignals: a poll or a report.
  enum class Content : std::uint8_t { kSignals, kCheck, kCopy, kLoan, kIdentity };

  Bytes size;
  Content content = Content::kSignals;
  int slot = 0;

  bool operator==(const Transfer&) const = default;
};

std::vector<std::byte> make_cdb(std::uint8_t opcode, Transfer transfer);
// None if the CDB is not of this version.
std::optional<Transfer> parse_cdb(std::span<const std::byte> cdb);

struct PollReply {
  bool wants_report = false;  // The target knows nothing about this shim yet.
  std::vector<Signal> signals;

  bool operator==(const PollReply&) const = default;
};

// A reply that is full loses its oldest signal. That may be only advice: DROPs are merged instead.
// A PRICE replaces the one before it.
void add(PollReply& reply, Signal signal);

// A message holds at most kMaxRecords, and each dirty run of a report is one.
std::vector<std::byte> encode(const PollReply& reply);
std::vector<std::byte> encode(std::span<const Report> reports);
std::vector<std::byte> encode(std::span<const PushedExtent> check);

// None for a malformed message. Records of unknown kinds are skipped.
std::optional<PollReply> decode_poll_reply(std::span<const std::byte> message);
std::optional<std::vector<Report>> decode_reports(std::span<const std::byte> message);
std::optional<std::vector<PushedExtent>> decode_check(std::span<const std::byte> message);

}  // namespace prostore::wire
