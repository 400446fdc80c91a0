#pragma once

#include "initiator_shim/xen/protocol.h"

namespace prostore::xen {

// Carries a Forwarder's messages to the DomUs. No method blocks, or calls back into the caller.
class GuestLink {
 public:
  virtual ~GuestLink() = default;

  // Sends an encoded signal. It replaces the previous one, even if the DomU has not read that yet.
  virtual void send(Vbd vbd, const std::string& signal) = 0;
  // Stops or resumes the delivery of reports. On resuming, the latest report is delivered again.
  virtual void listen(Vbd vbd, bool on) = 0;
  // Tells the operator what the DomU does wrong.
  virtual void complain(Vbd vbd, const std::string& fault) = 0;
};

}  // namespace prostore::xen
