#pragma once

#include <functional>

#include "core/signal.h"
#include "initiator_shim/cache.h"

namespace prostore {

// Obeys PUSH and PULL with a cache, and keeps the target told of how dirty that is, so that clean
// clients are never pulled. It knows nothing of the transport.
class SignalHandler {
 public:
  using SendReport = std::function<void(const Report&)>;

  SignalHandler(Clock& clock, Cache& cache, SendReport send);

  void on_signal(const Signal& signal);
  // The target has no record of this shim.
  void on_report_wanted() { report({}, false); }

 private:
  bool has_news() const;
  void on_cache_changed();
  void report(Report report, bool answers_pull_any);

  Cache& cache_;
  SendReport send_;
  Sectors reported_dirty_;
  bool invited_pull_ = false;
  Timer news_timer_;
};

}  // namespace prostore
