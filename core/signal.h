#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/price.h"
#include "core/units.h"

namespace prostore {

enum class SignalId : std::uint32_t { kNone = 0 };

// A moment in the disk's order of pushes and writes. A later push has a larger stamp.
enum class Stamp : std::uint64_t { kNone = 0 };

enum class SignalKind : std::uint8_t {
  kPull = 1,    // Write back dirty sectors.
  kPush = 2,    // Read sectors into your cache.
  kKeep = 3,    // Take a copy out of the drive's cache, and hold it in a slot.
  kReturn = 4,  // Hand a slot's copy back.
  kDrop = 5,    // Forget pushed sectors, which another client has written. It has no answer.
  kPrice = 6,   // What write-back and read-ahead cost now. It has no answer.
  kLend = 7,    // Send a copy of clean sectors, for another client's read.
  kList = 8,    // Say in the answer where dirty sectors are.
};

// The room that a shim gives to copies is cut into slots of this size.
inline constexpr Bytes kSlotSize = 256_KiB;
inline constexpr int kMostSlots = 1 << 16;
inline constexpr Bytes kLargestLoan = 256_KiB;
inline constexpr std::size_t kMostDirtyRuns = 63;

// Advice from the disk to a shim (thesis 2.2). Addresses count from the start of the shim's LUN.
struct Signal {
  SignalId id = SignalId::kNone;
  SignalKind kind = SignalKind::kPull;
  // Is absent if the signal names no sectors, as in a KEEP or RETURN. A PULL without it asks for
  // any dirty sectors, oldest first.
  std::optional<Lba> start;
  Sectors length;
  int max_writes = 0;  // A PULL's limit on separate writes, and so on seeks. Zero: no limit.
  Stamp stamp = Stamp::kNone;  // Only a PUSH has a stamp.
  int slot = 0;                // The slot of a KEEP or RETURN, or the loan number of a LEND.
  Prices prices;               // Only a PRICE has prices.
  // A PULL of any sectors should go on in ascending order from where the last such PULL ended.
  bool in_order = false;

  bool pulls_any() const { return kind == SignalKind::kPull && !start; }
  bool names_slot() const { return kind == SignalKind::kKeep || kind == SignalKind::kReturn; }
  bool operator==(const Signal&) const = default;
};

// Sectors that a shim read for the PUSH with this stamp.
struct PushedExtent {
  Extent extent;
  Stamp stamp = Stamp::kNone;

  bool operator==(const PushedExtent&) const = default;
};

// What a shim can do, which it says in each report.
struct ShimTraits {
  bool checks_pushes = false;  // Before it uses pushed data, it asks whether that is still current.
  bool wants_drops = false;    // It cannot see pushed data being used, so it has to be told.
  bool untagged = false;       // It cannot mark the I/O that it does for a signal.
  Bytes keep_room;
  bool lends = false;
  bool lists_dirty = false;

  bool operator==(const ShimTraits&) const = default;
};

// A shim's answer to a signal. A report without an id says that the shim now has dirty data.
struct Report {
  SignalId id = SignalId::kNone;
  Sectors done;
  Sectors dirty;
  ShimTraits traits;
  // The time until the shim writes back by itself, if it has dirty data and knows the time.
  std::optional<Duration> expires_in;
  std::vector<Extent> dirty_runs;  // Only in the answer to a LIST.
  // It has over half of the dirty data at which it writes back by itself, whatever the data's age.
  bool filling = false;

  // Says whether a PULL is worth sending after this report. `answers_pull_any` is true if the
  // report answers a PULL of any sectors. A shim that wrote nothing for such a PULL is left alone
  // until it reports again, however much dirty data it has.
  bool invites_pull(bool answers_pull_any) const {
    return dirty > Sectors{} && (!answers_pull_any || done > Sectors{});
  }
  bool operator==(const Report&) const = default;
};

}  // namespace prostore
