#pragma once

#include "initiator_shim/cache.h"
#include "initiator_shim/iscsi/lasting_session.h"
#include "initiator_shim/iscsi/link.h"
#include "initiator_shim/scsi/signal_poller.h"

namespace prostore {

// A pro-active client: a cache over an iSCSI login, obeying the target's signals.
class IscsiShim {
 public:
  // Joins the shim's cache with those that read from and write to it.
  using Stacking = std::function<std::unique_ptr<ClientCache>(Cache& cache)>;

  // Runs `loop` until the target knows of the shim. Signals act on what `stacking` makes, or else
  // on the cache alone. Throws InputError or Failure.
  IscsiShim(EventLoop& loop, const IscsiLogin& login, Duration patience, const CacheConfig& config,
            const Stacking& stacking)
      : session_(loop, login, patience),
        link_(loop, session_),
        cache_(loop.clock(), config, link_),
        stack_(stacking ? stacking(cache_) : nullptr),
        poller_(loop.clock(), session_, stack_ ? *stack_ : cache_, config.keep) {
    session_.on_cache_lost([this] { cache_.write_unflushed_again(); });
    loop.run_until([this] { return poller_.state() != SignalPoller::State::kConnecting; });
  }
  // One that does not log in again.
  IscsiShim(EventLoop& loop, const std::string& url, const std::string& initiator,
            const CacheConfig& config)
      : IscsiShim(loop, {url, initiator}, 0s, config, nullptr) {}

  Cache& cache() { return cache_; }
  LastingSession::State state() const { return session_.state(); }
  bool gets_signals() const { return poller_.state() == SignalPoller::State::kListening; }
  void return_copies(Done done) { poller_.return_copies(std::move(done)); }

 private:
  LastingSession session_;
  IscsiLink link_;
  Cache cache_;
  std::unique_ptr<ClientCache> stack_;
  SignalPoller poller_;
};

}  // namespace prostore
