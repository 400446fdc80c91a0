#pragma once

#include <variant>

#include "initiator_shim/cache.h"
#include "initiator_shim/direct_disk.h"
#include "initiator_shim/iscsi/link.h"
#include "initiator_shim/iscsi/reconnecting_session.h"
#include "initiator_shim/scsi/signal_poller.h"

namespace prostore {

// A pro-active client: a LUN over an iSCSI login, obeying the target's signals.
class IscsiShim {
 public:
  // The shim uses a DirectDisk if the configured capacity is zero, and a Cache otherwise.
  using Disk = std::variant<Cache, DirectDisk>;
  // Combines the shim's disk with the caches above it, such as the kernel's page cache. It may
  // return null if there are none.
  using Stacking = std::function<std::unique_ptr<ClientCache>(Disk& disk)>;

  // Logs in, and runs `loop` until the target has answered the first poll. Signals act on the cache
  // that `stacking` returns, or on the disk alone if there is none. `patience` is how long to try
  // to reconnect after a lost connection. Throws InputError or Failure.
  IscsiShim(EventLoop& loop, const IscsiLogin& login, Duration patience, const CacheConfig& config,
            const Stacking& stacking)
      : session_(loop, login, patience),
        link_(loop, session_),
        disk_(config.capacity == Bytes{}
                  ? Disk(std::in_place_type<DirectDisk>, link_, config.push_room)
                  : Disk(std::in_place_type<Cache>, loop.clock(), config, link_)),
        stack_(stacking ? stacking(disk_) : nullptr),
        poller_(loop.clock(), session_, stack_ ? *stack_ : disk(), config.keep) {
    session_.on_cache_lost([this] { disk().on_cache_lost(); });
    loop.run_until([this] { return poller_.state() != SignalPoller::State::kConnecting; });
  }
  // Makes a shim that has no caches above it, and does not reconnect.
  IscsiShim(EventLoop& loop, const std::string& url, const std::string& initiator,
            const CacheConfig& config)
      : IscsiShim(loop, {url, initiator}, 0s, config, nullptr) {}

  ShimDisk& disk() {
    return std::visit([](ShimDisk& disk) -> ShimDisk& { return disk; }, disk_);
  }
  // Throws std::bad_variant_access if the shim has no cache.
  Cache& cache() { return std::get<Cache>(disk_); }
  ReconnectingSession::State state() const { return session_.state(); }
  bool gets_signals() const { return poller_.state() == SignalPoller::State::kListening; }
  // Call this before disconnecting; see SignalHandler::return_copies.
  void return_copies(Done done) { poller_.return_copies(std::move(done)); }

 private:
  ReconnectingSession session_;
  IscsiLink link_;
  Disk disk_;
  std::unique_ptr<ClientCache> stack_;
  SignalPoller poller_;
};

}  // namespace prostore
