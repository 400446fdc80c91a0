// The child process of a KernelCache, and the messages between them. Both are the same program, so
// a message is the bytes of its struct.
#pragma once

#include <array>
#include <optional>

#include "core/signal.h"
#include "os/block_device.h"

namespace prostore::worker {

struct Order {
  SignalKind kind = SignalKind::kPull;
  std::optional<Extent> range;
  Sectors limit;
  int max_writes = 0;
};

// The first says that the child is ready.
struct News {
  Sectors dirty;
  std::optional<Sectors> done;      // The answer to an order.
  std::array<char, 256> failure{};  // Why the child is about to end.
};

// Obeys the orders that come from `socket` until they end, and gives an exit status.
int serve(int socket, const BlockDevice& disk, bool may_use_cachestat);

}  // namespace prostore::worker
