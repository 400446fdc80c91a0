#pragma once

#include "core/signal_wire.h"
#include "initiator_shim/scsi/transport.h"
#include "initiator_shim/signal_handler.h"

namespace prostore {

// The shim's end of the signal channel. It keeps one poll outstanding at the target, applies the
// signals that arrive to a cache, and sends reports and copies back. If the first poll fails, as it
// does with a target that is not prostore, it sends nothing more. Later failures are retried.
class SignalPoller final : private SignalLink {
 public:
  // Sends the first poll. `state` is `kConnecting` until that poll ends.
  SignalPoller(Clock& clock, ScsiTransport& transport, ClientCache& cache, Bytes keep_room);

  enum class State { kConnecting, kListening, kUnsupported };
  State state() const { return state_; }
  // Call this before disconnecting; see SignalHandler::return_copies.
  void return_copies(Done done) { handler_.return_copies(std::move(done)); }

 private:
  void poll();
  void on_reply(std::error_code error, Bytes received);

  void send(const Report& report) override;
  void fetch_copy(int slot, std::span<std::byte> data, Done done) override;
  void return_copy(int slot, std::span<const std::byte> data, Done done) override;
  void lend_copy(int loan, std::span<const std::byte> data, Done done) override;
  void send_copy(wire::Transfer transfer, std::span<const std::byte> data, Done done);

  ScsiTransport& transport_;
  SignalHandler handler_;
  std::vector<std::byte> reply_;
  State state_ = State::kConnecting;
  Timer retry_timer_;
};

}  // namespace prostore
