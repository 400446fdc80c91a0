#pragma once

#include "initiator_shim/signal_handler.h"
#include "initiator_shim/xen/protocol.h"

namespace prostore::xen {

// The DomU's end of the channel. Each report repeats the last answer, so it does no harm that a
// node holds only the latest.
class Responder final : private SignalLink {
 public:
  using Write = std::function<void(const std::string& report)>;

  // `leftover` is what the signal node held at the start, perhaps from a shim that is no more.
  Responder(Clock& clock, ClientCache& cache, std::string_view leftover, Write write);

  // Takes what the signal node holds now; empty if it is not there.
  void on_signal(std::string_view text);

  enum class Shim { kAbsent, kUnreadable, kPresent };
  Shim shim() const { return shim_; }

 private:
  void send(const Report& report) override;
  // Dom0 keeps and lends the copies, so nothing asks for these.
  void fetch_copy(int /*slot*/, std::span<std::byte> /*data*/, Done /*done*/) override {}
  void return_copy(int /*slot*/, std::span<const std::byte> /*data*/, Done /*done*/) override {}
  void lend_copy(int /*loan*/, std::span<const std::byte> /*data*/, Done /*done*/) override {}

  Write write_;
  SignalHandler handler_;
  Shim shim_ = Shim::kAbsent;
  SignalId latest_;
  Report answer_;
};

}  // namespace prostore::xen
