#pragma once

#include "core/clock.h"
#include "initiator_shim/copy_store.h"

namespace prostore {

// Carries out the target's signals on a cache. It also reports how much of the cache is dirty, so
// that the target does not pull from clean clients. It is independent of the transport.
class SignalHandler {
 public:
  // Installs itself as the cache's `on_change` listener. `keep_room` is the memory that the disk
  // may use for copies of unverified writes.
  SignalHandler(Clock& clock, ClientCache& cache, SignalLink& link, Bytes keep_room);

  // Starts the signal's work, and sends a report when that is done. DROP and PRICE get no report.
  void on_signal(const Signal& signal);
  // Sends a report now. The target asks for one when it has no record of this shim.
  void on_report_wanted() { report({}, false); }
  // Sends the disk's copies of unverified writes back, and accepts no more. Call this before the
  // shim disconnects, because the disk may still need them.
  void return_copies(Done done);

 private:
  void lend(const Signal& signal, const ClientCache::Handled& done);
  bool needs_report() const;
  void on_cache_changed();
  void report(Report report, bool answers_pull_any);

  ClientCache& cache_;
  SignalLink& link_;
  CopyStore copies_;
  Sectors reported_dirty_;
  bool invited_pull_ = false;
  Timer report_timer_;
};

}  // namespace prostore
