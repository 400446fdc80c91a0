#pragma once

#include "lab/replay/link_target.h"
#include "os/event_loop.h"

namespace prostore::replay {

// A LinkTarget on the wall clock, for a LUN over iSCSI. libiscsi is single-threaded, so completions
// are handled between submissions rather than in parallel with them.
class LiveTarget final : public LinkTarget {
 public:
  LiveTarget(EventLoop& loop, BlockLink& link) : LinkTarget(loop.clock(), link), loop_(loop) {}

  Instant now() override { return loop_.wall_time(); }

 private:
  void poll() override { loop_.run_ready(); }
  void run_until(const std::function<bool()>& done) override { loop_.run_until(done); }

  EventLoop& loop_;
};

}  // namespace prostore::replay
