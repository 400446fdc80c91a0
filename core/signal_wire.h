// Signals and reports as bytes inside SCSI commands. docs/signals.md specifies the format.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/signal.h"

namespace prostore::wire {

inline constexpr std::uint8_t kVersion = 1;
inline constexpr std::uint8_t kPollOpcode = 0x3c;    // READ BUFFER(10)
inline constexpr std::uint8_t kReportOpcode = 0x3b;  // WRITE BUFFER
// The GROUP NUMBER of a READ or WRITE that is done for a signal.
inline constexpr std::uint8_t kSignalGroup = 0x1e;

inline constexpr Bytes kHeaderSize{16};
inline constexpr Bytes kRecordSize{32};
inline constexpr int kMaxRecords = 64;
inline constexpr Bytes kMaxMessageSize = kHeaderSize + kRecordSize * kMaxRecords;

using Cdb = std::array<std::byte, 10>;
Cdb make_cdb(std::uint8_t opcode, Bytes size);
// The transfer size, or none if the CDB is not a poll or report of this version.
std::optional<Bytes> parse_cdb(std::span<const std::byte> cdb);

struct PollReply {
  bool wants_report = false;  // The target knows nothing about this shim yet.
  std::vector<Signal> signals;

  bool operator==(const PollReply&) const = default;
};

// A message holds at most kMaxRecords.
std::vector<std::byte> encode(const PollReply& reply);
std::vector<std::byte> encode(std::span<const Report> reports);

// None for a malformed message. Records of unknown kinds are skipped.
std::optional<PollReply> decode_poll_reply(std::span<const std::byte> message);
std::optional<std::vector<Report>> decode_reports(std::span<const std::byte> message);

}  // namespace prostore::wire
