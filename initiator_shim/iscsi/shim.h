#pragma once

#include "initiator_shim/cache.h"
#include "initiator_shim/iscsi/link.h"
#include "initiator_shim/page_cache/stacked_cache.h"
#include "initiator_shim/scsi/signal_poller.h"

namespace prostore {

// A pro-active client: a cache over an iSCSI login, obeying the target's signals.
class IscsiShim {
 public:
  // Runs `loop` until the target knows of the shim. Signals also act on `above`, a cache of what
  // is read from and written to this one, if there is one. Throws InputError or Failure.
  IscsiShim(EventLoop& loop, const std::string& url, const std::string& initiator,
            const CacheConfig& config, ClientCache* above = nullptr)
      : session_(loop, url, initiator),
        link_(loop, session_),
        cache_(loop.clock(), config, link_),
        poller_(loop.clock(), session_, signalled_cache(above, config), config.keep) {
    loop.run_until([this] { return poller_.state() != SignalPoller::State::kConnecting; });
  }

  Cache& cache() { return cache_; }
  bool connected() const { return session_.connected(); }
  bool gets_signals() const { return poller_.state() == SignalPoller::State::kListening; }
  void return_copies(Done done) { poller_.return_copies(std::move(done)); }

 private:
  ClientCache& signalled_cache(ClientCache* above, const CacheConfig& config) {
    if (above == nullptr) {
      return cache_;
    }
    return stack_.emplace(*above, cache_, to_sectors(config.capacity / 2));
  }

  IscsiSession session_;
  IscsiLink link_;
  Cache cache_;
  std::optional<StackedCache> stack_;
  SignalPoller poller_;
};

}  // namespace prostore
