#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "core/units.h"

namespace prostore {

// One initiator name. Ids count up from zero.
enum class ClientId : std::uint32_t {};

enum class Op : std::uint8_t { kRead, kWrite, kFlush, kDiscard };

// I/O done for a PUSH or PULL, or by the disk for itself, neither ends an idle period nor counts as
// demand.
enum class Cause : std::uint8_t { kDemand, kSignal, kBackground };

// Stands for a write's data on its way to the platters. A cache that acknowledges the write keeps a
// copy of this until it has passed the data on, so a power failure loses just the writes that are
// still held. Null in a simulation.
using Unwritten = std::shared_ptr<const void>;

// A command as the timing model sees it. It carries no data: bytes move to or from the store when
// a command arrives, and the model only decides when it completes. Whoever submits a request keeps
// it alive until `on_done` is called, and may destroy it there.
struct Request {
  Op op = Op::kRead;
  Extent extent;
  ClientId client{};
  Cause cause = Cause::kDemand;
  bool fua = false;           // SCSI's FUA: bypass the drive's caches.
  bool buffer_hit = false;    // Set by the drive, for a read that needed no media.
  bool of_scheduler = false;  // A prefetch, gathered write or flush that no client sent.
  Instant arrival;
  std::function<void()> on_done;
  // Until then, a drive serves it only in the rotational delays of other requests.
  std::optional<Instant> free_block_until;
  Unwritten unwritten;
};

}  // namespace prostore
