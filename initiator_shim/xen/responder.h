#pragma once

#include "initiator_shim/signal_handler.h"
#include "initiator_shim/xen/protocol.h"

namespace prostore::xen {

// The DomU's end of the channel: it applies Dom0's signals to a cache, and writes the reports. A
// xenstore node holds only its latest value, so every report repeats the last answer in case Dom0
// missed it.
class Responder final : private SignalLink {
 public:
  using Write = std::function<void(const std::string& report)>;

  // Writes a first report at once. `leftover` is what the signal node held at the start. That
  // signal is ignored, because the shim that sent it may be gone.
  Responder(Clock& clock, ClientCache& cache, std::string_view leftover, Write write);

  // Handles the current content of the signal node; pass an empty text if the node does not exist.
  // A signal that was already seen is ignored.
  void on_signal(std::string_view text);

  // What the signal node reveals about the shim in Dom0.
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
