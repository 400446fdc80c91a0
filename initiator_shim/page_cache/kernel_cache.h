#pragma once

#include <deque>

#include "core/settings.h"
#include "initiator_shim/client_cache.h"
#include "initiator_shim/page_cache/worker.h"
#include "os/event_loop.h"
#include "os/process.h"

namespace prostore {

struct KernelCacheConfig {
  bool no_cachestat = false;
  std::string cgroup;

  void declare(Settings& settings) {
    settings.declare("no-cachestat", no_cachestat,
                     "Find the kernel's dirty pages the way that Linux before 6.5 needs");
    settings.declare("cgroup", cgroup,
                     "Charge pages pushed into the kernel's cache to the cgroup with this folder");
  }
};

// The kernel's page cache of a disk, as signals see it. It is clean and does nothing unless it
// runs.
//
// A child process does the work, one signal at a time. A thread would not do when this process
// serves the disk itself: while waiting for the disk, it could hold the lock on their address
// space or, after a SIGKILL, the descriptor whose closing would end the wait.
class KernelCache final : public ClientCache {
 public:
  // `untagged`: the kernel's I/O goes straight to the target.
  KernelCache(EventLoop& loop, bool untagged) : loop_(loop), untagged_(untagged) {}

  // Runs the loop until the disk is watched. This process must have one thread. Throws Failure.
  void start(const BlockDevice& disk, const KernelCacheConfig& config);
  // The child ends after the signal at hand, so the disk must be served while it is `running`.
  void start_stopping() const;
  bool running() const { return watch_.has_value(); }

  void prefetch(Extent extent, Stamp stamp, Handled done) override;
  void pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) override;
  void drop(Extent extent) override;
  void on_prices(const Prices& prices) override;
  ShimTraits traits() const override { return {.wants_drops = true, .untagged = untagged_}; }
  Sectors dirty() const override { return dirty_; }
  void on_change(std::function<void()> listener) override { on_change_ = std::move(listener); }

 private:
  struct Job {
    worker::Order order;
    Handled done;
  };

  void add(Job job);
  void send_first() const;
  void on_readable();
  void on_end();

  EventLoop& loop_;
  bool untagged_;
  FileDescriptor socket_;
  std::optional<Process> child_;
  std::optional<Watch> watch_;
  bool ready_ = false;
  std::string failure_;
  std::deque<Job> jobs_;  // The child has the first.
  Sectors dirty_;
  std::function<void()> on_change_ = [] {};
};

}  // namespace prostore
