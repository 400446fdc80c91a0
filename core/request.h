#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "core/io_status.h"

namespace prostore {

// Stands for one initiator name. Ids count up from zero.
enum class ClientId : std::uint32_t {};

enum class Op : std::uint8_t { kRead, kWrite, kFlush, kDiscard };

// Why a request was made. Only demand ends an idle period.
enum class Cause : std::uint8_t {
  kDemand,      // A client wants it.
  kSignal,      // A client does it in answer to a PUSH or a PULL.
  kBackground,  // An app does it for the disk itself.
};

// A token for a write's data on its way to the platters. A cache that acknowledges the write keeps
// a copy of the token until it has passed the data on, and a power loss takes back just those
// writes whose token is still held. It is null in a simulation.
using Unwritten = std::shared_ptr<const void>;

class Payload;

// One command to the disk. Whoever submits a request keeps it and its payload alive until `on_done`
// is called, and may destroy them there.
struct Request {
  // The submitter sets these.
  Op op = Op::kRead;
  Extent extent;  // In the addresses of the disk. A client's flush has an empty one at the start of
                  // its LUN.
  ClientId client{};
  Cause cause = Cause::kDemand;
  bool fua = false;           // Force unit access: it bypasses the caches.
  bool of_scheduler = false;  // It is a prefetch, gathered write or flush that no client sent.
  std::function<void()> on_done;
  Payload* payload = nullptr;  // Null if it carries no bytes, as in a simulation.

  // If set, this is a free-block request: until this time, a drive serves it only in the rotational
  // delays of other requests.
  std::optional<Instant> free_block_until;

  // The disk sets these. A submitter that sets kAborted keeps a real device from starting it.
  IoStatus status = IoStatus::kOk;
  bool buffer_hit = false;  // It is a read that needed no media access.
  Instant arrival;
  std::int64_t power_losses = 0;  // How often the power had failed when it was executed.
  Unwritten unwritten;
};

}  // namespace prostore
