#pragma once

#include "initiator_shim/xen/forwarder.h"

namespace prostore::xen {

// The shim's cache with the DomUs above it. A PULL moves their dirty data into that cache, and from
// there to the target, so the target is told only of writes that it got. Other signals stop at the
// cache. Unlike in a StackedCache, what the cache holds never waits for long on those above.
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
  // It cannot say where the DomUs' dirty data is.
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
