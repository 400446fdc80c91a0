#pragma once

#include <memory>
#include <span>
#include <vector>

#include "monitors/shim.h"

namespace prostore {

// Older copies have smaller ids.
enum class WriteCopyId : std::uint64_t {};

// A place in a shim's room. It is free again when the last pointer to it has gone.
struct Slot {
  ShimId shim;
  int number;
};

// The good copy of some unverified sectors of one LUN: a slot's worth at most.
struct WriteCopy {
  enum class Place {
    kDrive,      // In the drive's cache.
    kLeaving,    // Still there, and a shim has been asked to take it.
    kShim,       // From here on the drive has only its checksums.
    kReturning,  // The shim has been asked to hand it back.
    kLost,       // The shim did not.
    kRescued,    // The shim handed it back unasked. It counts against no limit, and stays put.
  };

  WriteCopyId id;
  int lun;
  ClientId writer;
  Place place = Place::kDrive;
  std::vector<Extent> extents;  // End to end, they are its data. Some may be settled by now.
  Sectors length;
  Sectors pending;
  Copy data;
  std::vector<std::uint64_t> checksums;  // One for each sector.
  std::shared_ptr<const Slot> slot;

  bool damaged = false;   // A read has found some of its sectors wrong on the media.
  int verifications = 0;  // In progress.

  // Others may be moved or dropped.
  bool in_use() const { return damaged || verifications > 0; }

  void take_checksums();
  // Whether `sectors` are what it has from `offset` on.
  bool matches(Sectors offset, std::span<const std::byte> sectors) const;
  std::span<const std::byte> bytes(Sectors offset, Sectors count) const {
    return std::span(*data).subspan(to_bytes(offset).count(), to_bytes(count).count());
  }
};

}  // namespace prostore
