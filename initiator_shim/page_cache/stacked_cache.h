#pragma once

#include "initiator_shim/client_cache.h"

namespace prostore {

// Presents two layered caches of one LUN as one. The upper cache reads from and writes to the lower
// cache. Only the lower one talks to the target, so only it can tag I/O as caused by a signal.
class StackedCache : public ClientCache {
 public:
  // `lower_room` is how much dirty data the lower cache can hold before it starts write-back by
  // itself.
  StackedCache(ClientCache& upper, ClientCache& lower, Sectors lower_room)
      : upper_(upper), lower_(lower), lower_room_(lower_room) {}

  void prefetch(Extent extent, Stamp stamp, Handled done) override;
  void pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) override;
  void drop(Extent extent) override;
  void on_prices(const Prices& prices) override;
  std::optional<Duration> expires_in() const override { return lower_.expires_in(); }
  ShimTraits traits() const override { return upper_.traits(); }
  Sectors dirty() const override { return upper_.dirty() + lower_.dirty(); }
  void on_change(std::function<void()> listener) override;

 private:
  ClientCache& upper_;
  ClientCache& lower_;
  Sectors lower_room_;
};

}  // namespace prostore
