#pragma once

#include "initiator_shim/xen/protocol.h"

namespace prostore::xen {

// The way from Dom0's policy to the DomUs. No call waits, or calls back.
class GuestLink {
 public:
  virtual ~GuestLink() = default;

  // Replaces the signal before it, which the DomU may not have read.
  virtual void send(Vbd vbd, const std::string& signal) = 0;
  // Stops or resumes reports. On resuming, the latest one comes again.
  virtual void listen(Vbd vbd, bool on) = 0;
  // Tells the operator what the DomU does wrong.
  virtual void complain(Vbd vbd, const std::string& fault) = 0;
};

}  // namespace prostore::xen
