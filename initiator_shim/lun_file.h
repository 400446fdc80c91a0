#pragma once

#include "initiator_shim/shim_disk.h"

namespace prostore {

// Adds two guarantees of a file to a ShimDisk: writes can be synchronous, and closing makes every
// acknowledged write durable. It makes no system calls.
class LunFile {
 public:
  // A synchronous change, as under O_SYNC or O_DSYNC, completes only when it is durable.
  enum class Mode { kBuffered, kSynchronous };

  explicit LunFile(ShimDisk& disk) : disk_(disk) {}

  ShimDisk& disk() const { return disk_; }

  // `write` and `discard` behave as in ShimDisk, except that they fail with EROFS on a read-only
  // LUN, and with EIO once `close` has been called.
  void write(Bytes offset, std::span<const std::byte> data, Mode mode, Done done);
  void discard(Bytes offset, Bytes size, Mode mode, Done done);

  // Waits for the changes in flight, and syncs. If it succeeds, every change that was ever
  // acknowledged is durable. Call it once.
  void close(Done done);

 private:
  void change(Mode mode, const std::function<void(Done)>& start, Done done);
  void sync_if_closing();

  ShimDisk& disk_;
  int changes_in_flight_ = 0;
  bool closed_ = false;
  Done on_closed_;  // Empty unless `close` is waiting for changes.
};

}  // namespace prostore
