#pragma once

#include "core/signal.h"
#include "initiator_shim/block_link.h"

namespace prostore {

// The way from a signal handler back to the target. As on a BlockLink, buffers live until `done` is
// called, which is never from inside the call.
class SignalLink {
 public:
  virtual ~SignalLink() = default;

  virtual void send(const Report& report) = 0;
  // It works only while the slot's KEEP is unanswered.
  virtual void fetch_copy(int slot, std::span<std::byte> data, Done done) = 0;
  virtual void return_copy(int slot, std::span<const std::byte> data, Done done) = 0;
  // Only while that LEND is unanswered.
  virtual void lend_copy(int loan, std::span<const std::byte> data, Done done) = 0;
};

}  // namespace prostore
