#pragma once

#include "initiator_shim/direct_disk.h"
#include "initiator_shim/page_cache/stacked_cache.h"

namespace prostore {

// Stacks a cache on a shim that has no write-back cache of its own. The upper cache is the kernel's
// page cache or, in Xen's Dom0, the DomUs' page caches. It holds all the dirty data, so PULLs and
// prices go only to it.
class DirectStack final : public StackedCache {
 public:
  DirectStack(ClientCache& upper, DirectDisk& disk)
      : StackedCache(upper, disk, Sectors{}), upper_(upper), disk_(disk) {}

  void pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) override {
    disk_.pull_from(upper_, range, limit, max_writes, std::move(done));
  }
  void on_prices(const Prices& prices) override { upper_.on_prices(prices); }
  // An upper cache that takes pushed data uses it unchecked, and so has to be sent DROPs.
  ShimTraits traits() const override {
    const bool takes_pushes = upper_.traits().wants_drops;
    return {.checks_pushes = !takes_pushes, .wants_drops = takes_pushes};
  }

 private:
  ClientCache& upper_;
  DirectDisk& disk_;
};

}  // namespace prostore
