#pragma once

#include "core/clock.h"
#include "initiator_shim/copy_store.h"

namespace prostore {

// Obeys signals with a cache, and keeps the target told of how dirty that is, so that clean clients
// are never pulled. It knows nothing of the transport.
class SignalHandler {
 public:
  SignalHandler(Clock& clock, ClientCache& cache, SignalLink& link, Bytes keep_room);

  void on_signal(const Signal& signal);
  // The target has no record of this shim.
  void on_report_wanted() { report({}, false); }
  // Before the shim leaves: the disk may still need the copies that it keeps.
  void return_copies(Done done);

 private:
  void lend(const Signal& signal, const ClientCache::Handled& done);
  bool has_news() const;
  void on_cache_changed();
  void report(Report report, bool answers_pull_any);

  ClientCache& cache_;
  SignalLink& link_;
  CopyStore copies_;
  Sectors reported_dirty_;
  bool invited_pull_ = false;
  Timer news_timer_;
};

}  // namespace prostore
