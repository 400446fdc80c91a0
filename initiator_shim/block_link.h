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
  Bytes block_size = kSectorSize;  // A page at most.
  bool can_discard = false;
  bool read_only = false;
  bool rotational = true;
};

// The way from a client's cache to its LUN. Extents are whole blocks, and buffers live until `done`
// is called, which is never from inside the call. Commands may complete in any order.
class BlockLink {
 public:
  virtual ~BlockLink() = default;

  virtual const LunInfo& lun() const = 0;
  virtual void read(Lba start, std::span<std::byte> data, Cause cause, Done done) = 0;
  virtual void write(Lba start, std::span<const std::byte> data, Cause cause, Done done) = 0;
  // Makes completed writes durable.
  virtual void flush(Done done) = 0;
  // The extent reads as zeros afterwards.
  virtual void discard(Extent extent, Done done) = 0;
  // Fails unless nobody has written any of them since its stamp. It does not involve the drive.
  virtual void check(std::span<const PushedExtent> extents, Done done) = 0;
};

}  // namespace prostore
