#include "initiator_shim/page_cache/stacked_cache.h"

namespace prostore {

// The upper cache is asked only for what the lower one fetched. Anything more would reach the
// target as demand reads.
void StackedCache::prefetch(Extent extent, Stamp stamp, Handled done) {
  lower_.prefetch(extent, stamp, [this, extent, stamp, done](Sectors fetched) {
    if (fetched == Sectors{}) {
      done({});
      return;
    }
    upper_.prefetch({extent.start, std::min(fetched, extent.length)}, stamp,
                    [done, fetched](Sectors /*cached*/) { done(fetched); });
  });
}

// The lower cache holds the older data, so the upper one is asked only for the remainder.
void StackedCache::pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) {
  const auto pull_lower = [this, range, limit, max_writes, done](Sectors /*moved*/) {
    lower_.pull(range, limit, max_writes, done);
  };
  const Sectors wanted = range ? limit : limit - lower_.dirty();
  const Sectors moving = std::min(wanted, lower_room_ - lower_.dirty());
  if (moving > Sectors{}) {
    upper_.pull(range, moving, max_writes, pull_lower);
  } else {
    pull_lower({});
  }
}

// The lower cache goes first, or the upper one could read the old data back from it.
void StackedCache::drop(Extent extent) {
  lower_.drop(extent);
  upper_.drop(extent);
}

// The upper cache gets prices only while the lower one has room. Otherwise its write-back would
// just pile up there.
void StackedCache::on_prices(const Prices& prices) {
  lower_.on_prices(prices);
  if (lower_.dirty() < lower_room_) {
    upper_.on_prices(prices);
  }
}

void StackedCache::on_change(std::function<void()> listener) {
  upper_.on_change(listener);
  lower_.on_change(std::move(listener));
}

}  // namespace prostore
