#pragma once

#include "initiator_shim/iscsi/session.h"
#include "initiator_shim/signal_handler.h"

namespace prostore {

// The shim's end of the signal channel: it keeps a poll waiting at the target, and sends reports.
// With a target that is not prostore it gives up after the first poll, and sends nothing else.
class SignalPoller {
 public:
  SignalPoller(Clock& clock, IscsiSession& session, Cache& cache);

  enum class State { kConnecting, kListening, kUnsupported };
  State state() const { return state_; }

 private:
  void poll();
  void on_reply(std::error_code error, Bytes received);
  void send(const Report& report);

  IscsiSession& session_;
  SignalHandler handler_;
  std::vector<std::byte> reply_;
  State state_ = State::kConnecting;
  Timer retry_timer_;
};

}  // namespace prostore
