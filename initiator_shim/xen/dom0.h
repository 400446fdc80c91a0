#pragma once

#include <thread>

#include "initiator_shim/xen/backends.h"
#include "initiator_shim/xen/forwarder.h"
#include "initiator_shim/xen/inbox.h"

namespace prostore::xen {

// Connects a Forwarder to the real DomUs. A separate thread talks to xenstored, because that daemon
// serves every domain and may be slow, while the caller's loop may carry all the DomUs' I/O.
class Dom0 final : private GuestLink {
 public:
  // Starts no thread yet. Throws Failure unless this is Dom0.
  explicit Dom0(EventLoop& loop);
  ~Dom0() override;

  Forwarder& guests() { return guests_; }

  // Starts the thread, which tracks the DomUs that use `disk`. `disk` must be the whole LUN.
  void start(const BlockDevice& disk);
  // Asks the thread to remove the channels from xenstore and exit. Returns at once.
  void start_stopping();

 private:
  void serve(const BlockDevice& disk);

  void send(Vbd vbd, const std::string& signal) override;
  void listen(Vbd vbd, bool on) override;
  void complain(Vbd vbd, const std::string& fault) override;

  Forwarder guests_;
  Inbox inbox_;
  // Once the thread has started, only it uses these, apart from posts to `thread_inbox_`.
  Xenstore store_;
  EventLoop thread_loop_;
  Inbox thread_inbox_{thread_loop_};
  std::optional<Backends> backends_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace prostore::xen
