#pragma once

#include "core/signal.h"
#include "initiator_shim/block_link.h"

namespace prostore {

// Carries a SignalHandler's reports and data transfers to the target. The caller keeps each buffer
// alive until `done` runs, which never happens from inside the call.
class SignalLink {
 public:
  virtual ~SignalLink() = default;

  // Sends a report without waiting. The caller is not told if it is lost.
  virtual void send(const Report& report) = 0;
  // Reads the data that a KEEP offers for `slot`. It works only until that KEEP is answered.
  virtual void fetch_copy(int slot, std::span<std::byte> data, Done done) = 0;
  // Sends the copy that was held in `slot` back to the target.
  virtual void return_copy(int slot, std::span<const std::byte> data, Done done) = 0;
  // Sends the data that the LEND numbered `loan` asks for. It works only until that LEND is
  // answered.
  virtual void lend_copy(int loan, std::span<const std::byte> data, Done done) = 0;
};

}  // namespace prostore
