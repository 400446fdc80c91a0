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
  // It is direct if the cache's capacity is zero.
  using Disk = std::variant<Cache, DirectDisk>;
  // Joins the shim's disk with the caches that read from and write to it.
  using Stacking = std::function<std::unique_ptr<ClientCache>(Disk& disk)>;

  // Runs `loop` until the target knows of the shim. Signals act on what `stacking` makes, or else
  // on the disk alone. Throws InputError or Failure.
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
  // One that does not log in again.
  IscsiShim(EventLoop& loop, const std::string& url, const std::string& initiator,
            const CacheConfig& config)
      : IscsiShim(loop, {url, initiator}, 0s, config, nullptr) {}

  ShimDisk& disk() {
    return std::visit([](ShimDisk& disk) -> ShimDisk& { return disk; }, disk_);
  }
  // Only for a shim that has one.
  Cache& cache() { return std::get<Cache>(disk_); }
  ReconnectingSession::State state() const { return session_.state(); }
  bool gets_signals() const { return poller_.state() == SignalPoller::State::kListening; }
  void return_copies(Done done) { poller_.return_copies(std::move(done)); }

 private:
  ReconnectingSession session_;
  IscsiLink link_;
  Disk disk_;
  std::unique_ptr<ClientCache> stack_;
  SignalPoller poller_;
};

}  // namespace prostore
