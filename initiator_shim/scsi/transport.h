#pragma once

#include <functional>
#include <span>
#include <system_error>
#include <vector>

#include "core/units.h"

namespace prostore {

struct ScsiCommand {
  std::vector<std::byte> cdb;
  std::span<std::byte> in;  // At most one of `in` and `out` is non-empty.
  std::span<const std::byte> out;
};

// Carries commands to one LUN, many at a time.
class ScsiTransport {
 public:
  // `received` is how much of the command's `in` buffer was filled. ILLEGAL REQUEST is reported as
  // `operation_not_supported`. An iSCSI session reports a full disk as `no_space_on_device`.
  using Reply = std::function<void(std::error_code error, Bytes received)>;

  virtual ~ScsiTransport() = default;

  // Starts a command. `reply` runs later from the event loop, and the caller keeps the buffers
  // alive until then. The transport retries a command that gets BUSY, TASK SET FULL or UNIT
  // ATTENTION.
  virtual void submit(ScsiCommand command, Reply reply) = 0;
};

}  // namespace prostore
