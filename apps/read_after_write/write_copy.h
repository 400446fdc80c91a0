#pragma once

#include <memory>
#include <span>
#include <vector>

#include "monitors/shim.h"

namespace prostore {

// Older copies have smaller ids.
enum class WriteCopyId : std::uint64_t {};

// One unit of the memory that a shim offers for copies. It is freed with the last pointer to it.
struct Slot {
  ShimId shim;
  int number;
};

// The good copy of some unverified sectors of one LUN: a slot's worth at most.
struct WriteCopy {
  enum class Place {
    kDrive,      // In the drive's cache.
    kLeaving,    // Still in the drive's cache, but a shim has been asked to take it.
    kShim,       // At a shim. The drive has only its checksums.
    kReturning,  // The shim has been asked to hand it back.
    kLost,       // The shim did not hand it back intact.
    // The shim handed it back unasked. It is not counted against the cache or sent again.
    kRescued,
  };

  WriteCopyId id;
  int lun;
  ClientId writer;
  Place place = Place::kDrive;
  std::vector<Extent> extents;  // The sectors of `data`, in order. Some may be settled by now.
  Sectors length;
  Sectors pending;                       // How many of its sectors are still unverified.
  Copy data;                             // Null while the copy is at a shim, and once it is lost.
  std::vector<std::uint64_t> checksums;  // One for each sector.
  std::shared_ptr<const Slot> slot;

  bool damaged = false;   // A read has found some of its sectors wrong on the media.
  int verifications = 0;  // The number of its reads and rewrites that are in progress.

  // A copy that is in use must not be packed for a shim, or dropped to make room.
  bool in_use() const { return damaged || verifications > 0; }

  void take_checksums();
  // Gives whether `sectors` equal the copy from `offset` on. Without `data`, it compares checksums.
  bool matches(Sectors offset, std::span<const std::byte> sectors) const;
  std::span<const std::byte> bytes(Sectors offset, Sectors count) const {
    return std::span(*data).subspan(to_bytes(offset).count(), to_bytes(count).count());
  }
};

}  // namespace prostore
