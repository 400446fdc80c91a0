#pragma once

#include <functional>
#include <span>
#include <system_error>
#include <vector>

#include "core/units.h"

namespace prostore {

struct ScsiCommand {
  std::vector<std::byte> cdb;
  std::span<std::byte> in;  // At most one of these has bytes.
  std::span<const std::byte> out;
};

// Carries commands to one LUN, many at a time.
class ScsiTransport {
 public:
  // An illegal request is `operation_not_supported`; a full disk, `no_space_on_device`.
  using Reply = std::function<void(std::error_code error, Bytes received)>;

  virtual ~ScsiTransport() = default;

  // `reply` runs from the event loop, and the buffers live until then. A command that the target
  // asks to have again is sent again.
  virtual void submit(ScsiCommand command, Reply reply) = 0;
};

}  // namespace prostore
