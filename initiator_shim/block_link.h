#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <system_error>

#include "core/request.h"
#include "core/signal.h"

namespace prostore {

using Done = std::function<void(std::error_code)>;

struct LunInfo {
  Bytes size;
  Bytes block_size = kSectorSize;  // Never larger than a page.
  bool can_discard = false;
  bool read_only = false;
  bool rotational = true;
};

// Carries block I/O from a client's cache to its LUN. Extents must be whole blocks. The caller
// keeps each buffer alive until `done` runs, which never happens from inside the call. Commands may
// complete in any order.
class BlockLink {
 public:
  virtual ~BlockLink() = default;

  virtual const LunInfo& lun() const = 0;
  virtual void read(Lba start, std::span<std::byte> data, Cause cause, Done done) = 0;
  virtual void write(Lba start, std::span<const std::byte> data, Cause cause, Done done) = 0;
  // Writes with FUA (force unit access), so that the data is durable when `done` runs.
  virtual void write_through(Lba start, std::span<const std::byte> data, Done done) = 0;
  // Makes completed writes durable.
  virtual void flush(Done done) = 0;
  // Deallocates `extent`, which reads as zeros afterwards.
  virtual void discard(Extent extent, Done done) = 0;
  // Asks the target whether pushed data is still current. Fails if any of the extents may have been
  // written since its stamp. The target answers without accessing the drive.
  virtual void check(std::span<const PushedExtent> extents, Done done) = 0;
};

}  // namespace prostore
