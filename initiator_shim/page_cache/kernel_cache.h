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

// Applies signals to the kernel's page cache of a disk. Before `start`, and after the child has
// ended, it reports nothing dirty and answers every signal with zero sectors.
//
// A child process does the work, one signal at a time. A thread could deadlock when this process
// also serves the disk. While waiting for the disk, the thread could hold the lock on the shared
// address space or, after a SIGKILL, keep open the descriptor whose closing would end its wait.
class KernelCache final : public ClientCache {
 public:
  // `untagged` says that the kernel's I/O goes straight to the target, so that the I/O done for a
  // signal cannot be tagged as such.
  KernelCache(EventLoop& loop, bool untagged) : loop_(loop), untagged_(untagged) {}

  // Forks the child, and runs the loop until the child is watching the disk. This process must have
  // only one thread. Throws Failure if the child cannot start.
  void start(const BlockDevice& disk, const KernelCacheConfig& config);
  // Asks the child to exit after its current signal, and returns at once. Keep serving the disk
  // until `running` is false.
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
  std::deque<Job> jobs_;  // The child is working on the first.
  Sectors dirty_;
  std::function<void()> on_change_ = [] {};
};

}  // namespace prostore
