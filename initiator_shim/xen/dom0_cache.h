#pragma once

#include "initiator_shim/xen/forwarder.h"

namespace prostore::xen {

// Presents the shim's cache and the DomUs' page caches above it as one. A PULL moves the DomUs'
// dirty data into the shim's cache and from there to the target, so the answer counts only writes
// that the target received. All other signals go to the shim's cache alone. Unlike in a
// StackedCache, data in the shim's cache never waits long for the caches above.
class Dom0Cache final : public ClientCache {
 public:
  // DomUs are asked for data only while `cache` has less than `backlog` to write.
  Dom0Cache(Forwarder& guests, ClientCache& cache, Sectors backlog)
      : guests_(guests), cache_(cache), backlog_(backlog) {}

  void pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) override;
  void prefetch(Extent extent, Stamp stamp, Handled done) override {
    cache_.prefetch(extent, stamp, std::move(done));
  }
  void drop(Extent extent) override { cache_.drop(extent); }
  void on_prices(const Prices& prices) override { cache_.on_prices(prices); }
  bool lend(Lba start, std::span<std::byte> data) const override {
    return cache_.lend(start, data);
  }
  std::optional<Duration> expires_in() const override { return cache_.expires_in(); }
  // LIST is not offered, because Dom0 does not know where the DomUs' dirty data is.
  ShimTraits traits() const override {
    ShimTraits traits = cache_.traits();
    traits.lists_dirty = false;
    return traits;
  }
  Sectors dirty() const override { return guests_.dirty() + cache_.dirty(); }
  void on_change(std::function<void()> listener) override;

 private:
  void pull_through(std::optional<Extent> range, Sectors limit, int max_writes, Handled done);
  Sectors room_for(Sectors limit) const { return std::min(limit, backlog_ - cache_.dirty()); }

  Forwarder& guests_;
  ClientCache& cache_;
  Sectors backlog_;
};

}  // namespace prostore::xen
