// The child process of a KernelCache, and the messages between them. Both are the same program, so
// a message is the bytes of its struct.
#pragma once

#include <array>
#include <optional>

#include "core/signal.h"
#include "os/block_device.h"

namespace prostore::worker {

// A signal for the child to carry out. The child handles PULL, PUSH and DROP.
struct Order {
  SignalKind kind = SignalKind::kPull;
  std::optional<Extent> range;
  Sectors limit;
  int max_writes = 0;
};

// A message from the child. The first one says that it is ready, unless `failure` is set.
struct News {
  Sectors dirty;
  std::optional<Sectors> done;      // The answer to an order.
  std::array<char, 256> failure{};  // Why the child is about to end.
};

// Carries out the orders that arrive on `socket` until the parent closes it. Returns the child's
// exit status.
int serve(int socket, const BlockDevice& disk, bool may_use_cachestat);

}  // namespace prostore::worker
