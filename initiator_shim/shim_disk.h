#pragma once

#include "initiator_shim/block_link.h"
#include "initiator_shim/client_cache.h"

namespace prostore {

// A LUN as the shim presents it to programs, with or without a cache. It makes no system calls.
// Offsets and sizes need no alignment, but must lie inside the LUN. Any number of operations may be
// in flight. The caller keeps each buffer alive until `done` runs, which may happen before the call
// returns.
class ShimDisk : public ClientCache {
 public:
  virtual const LunInfo& lun() const = 0;

  virtual void read(Bytes offset, std::span<std::byte> data, Done done) = 0;
  // Later reads see a write that has completed, but it is durable only after a sync.
  virtual void write(Bytes offset, std::span<const std::byte> data, Done done) = 0;
  // Makes the range read as zeros. Call it only if `lun().can_discard` is true.
  void discard(Bytes offset, Bytes size, Done done);
  // Makes all completed writes and discards durable. It also fails if any of them has been lost,
  // unless an earlier sync reported that loss before this one began.
  virtual void sync(Done done) = 0;

  // Call this when the disk has lost its volatile cache. Unflushed data that the shim still holds
  // is written again, and all other unflushed changes are lost.
  virtual void on_cache_lost() = 0;
  // Whether a completed write or discard has ever been lost with the disk's volatile cache.
  virtual bool has_lost_data() const = 0;
  // Whether a completed write or discard is not yet durable, or a loss is not yet reported.
  virtual bool needs_sync() const = 0;
  // The memory taken by completed writes that the disk has not acknowledged.
  virtual Bytes unwritten() const = 0;

 protected:
  // Discards whole pages.
  virtual void discard_pages(Extent extent, Done done) = 0;

  // The LUN's blocks that hold any of these bytes.
  Extent blocks_covering(Bytes offset, Bytes size) const;
  Extent whole_lun() const { return {Lba{}, to_sectors(lun().size)}; }
  // Clips the extent of a PUSH to the LUN, and shortens it to suit a cache of `room` bytes.
  Extent bounded_push(Extent extent, Bytes room) const;
};

}  // namespace prostore
