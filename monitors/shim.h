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
    Copy copy;  // The data that a KEEP offers.
  };

  ClientId client;
  int lun;
  Extent volume;
  std::function<void(const Signal&)> deliver;  // Must not call back into the actuator.

  ShimId id{};
  ShimTraits traits;
  bool silent = false;         // It let a signal expire, and has not reported since.
  bool worth_pulling = false;  // Its last report invited a pull, and no signal has expired since.
  Sectors dirty;
  Instant dirty_since;                 // When it last went from clean to dirty.
  bool filling = false;                // As in its last report.
  std::optional<Instant> expires;      // When it will write back unasked, if it has said.
  std::vector<OpenSignal> unanswered;  // Oldest first.
  PushRecord pushes;
  // Reads that pushed data served. It is counted only if the shim checks pushes.
  std::int64_t push_hits = 0;

  // Gives the part of a disk extent that lies in the shim's LUN, in the LUN's addresses.
  Extent own(Extent extent) const {
    const Extent part = extent.intersection(volume);
    return {Lba{} + (part.start - volume.start), part.length};
  }

  // Converts an extent from the LUN's addresses to the disk's.
  Extent on_disk(Extent extent) const {
    return {volume.start + (extent.start - Lba{}), extent.length};
  }
};

}  // namespace prostore
