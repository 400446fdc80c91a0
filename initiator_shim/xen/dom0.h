#pragma once

#include <thread>

#include "initiator_shim/xen/backends.h"
#include "initiator_shim/xen/forwarder.h"
#include "initiator_shim/xen/inbox.h"

namespace prostore::xen {

// A Forwarder joined to the real DomUs. xenstored serves every domain and may be slow, and the
// caller's loop may carry all their I/O, so a thread of its own talks to it.
class Dom0 final : private GuestLink {
 public:
  // Starts no thread yet. Throws Failure unless this is Dom0.
  explicit Dom0(EventLoop& loop);
  ~Dom0() override;

  Forwarder& guests() { return guests_; }

  // Follows the DomUs on `disk`, which must be the LUN.
  void start(const BlockDevice& disk);
  // Takes the channels away, without waiting for that.
  void start_stopping();

 private:
  void serve(const BlockDevice& disk);

  void send(Vbd vbd, const std::string& signal) override;
  void listen(Vbd vbd, bool on) override;
  void complain(Vbd vbd, const std::string& fault) override;

  Forwarder guests_;
  Inbox inbox_;
  // Once it has started, these are the thread's.
  Xenstore store_;
  EventLoop thread_loop_;
  Inbox thread_inbox_{thread_loop_};
  std::optional<Backends> backends_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace prostore::xen
