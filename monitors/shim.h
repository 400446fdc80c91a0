#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/request.h"
#include "monitors/push_record.h"

namespace prostore {

// Ids grow, and are never used again.
enum class ShimId : std::uint64_t {};

// Data on its way to or from a shim's slot.
using Copy = std::shared_ptr<const std::vector<std::byte>>;

// A client that listens for signals about one LUN.
struct Shim {
  struct OpenSignal {
    Signal signal;
    Instant sent;
    Copy copy;  // Of a KEEP.
  };

  ClientId client;
  int lun;
  Extent volume;
  std::function<void(const Signal&)> deliver;  // Must not call back into the actuator.

  ShimId id{};
  ShimTraits traits;
  bool silent = false;         // It let a signal expire, and has not reported since.
  bool worth_pulling = false;  // By its last report, which a silence voids.
  Sectors dirty;
  std::optional<Instant> expires;      // When it will write back unasked, if it has said.
  std::vector<OpenSignal> unanswered;  // Oldest first.
  PushRecord pushes;
  std::int64_t push_hits = 0;  // Reads that pushed data served, if it checks before it uses that.

  // The part of `extent` that lies in its LUN, in the LUN's addresses; and back.
  Extent own(Extent extent) const {
    const Extent part = extent.intersection(volume);
    return {Lba{} + (part.start - volume.start), part.length};
  }
  Extent on_disk(Extent extent) const {
    return {volume.start + (extent.start - Lba{}), extent.length};
  }
};

}  // namespace prostore
