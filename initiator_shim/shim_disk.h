#pragma once

#include "initiator_shim/block_link.h"
#include "initiator_shim/client_cache.h"

namespace prostore {

// A LUN as the shim presents it to programs, with a cache or without. It makes no system calls.
// Offsets and sizes need no alignment, but must lie inside the LUN. Any number of operations may be
// in flight. Buffers live until `done` is called, which may be before the call returns.
class ShimDisk : public ClientCache {
 public:
  virtual const LunInfo& lun() const = 0;

  virtual void read(Bytes offset, std::span<std::byte> data, Done done) = 0;
  // Later reads see a write that has completed, but it is durable only after a sync.
  virtual void write(Bytes offset, std::span<const std::byte> data, Done done) = 0;
  // The bytes read as zeros afterwards. It needs `lun().can_discard`.
  void discard(Bytes offset, Bytes size, Done done);
  // Makes the writes and discards that have completed durable. It fails if some have been lost,
  // unless an earlier sync had reported that before this one began.
  virtual void sync(Done done) = 0;

  // Tells it that the disk has lost its volatile cache. It writes again what it still has a copy
  // of, and the rest of what was not flushed is lost.
  virtual void on_cache_lost() = 0;
  // Whether any completed write or discard has ever been lost in that way.
  virtual bool has_lost_data() const = 0;
  // Whether something has completed that is not durable yet.
  virtual bool needs_sync() const = 0;
  // The memory taken by completed writes that the disk has not acknowledged.
  virtual Bytes unwritten() const = 0;

 protected:
  // Discards whole pages.
  virtual void discard_pages(Extent extent, Done done) = 0;

  // The LUN's blocks that hold any of these bytes.
  Extent blocks_covering(Bytes offset, Bytes size) const;
  Extent whole_lun() const { return {Lba{}, to_sectors(lun().size)}; }
  // The part of a PUSH that may be read into `room` bytes of memory.
  Extent bounded_push(Extent extent, Bytes room) const;
};

}  // namespace prostore
