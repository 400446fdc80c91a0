#include "initiator_shim/xen/dom0_cache.h"

#include "initiator_shim/xen/tally.h"

namespace prostore::xen {

void Dom0Cache::pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) {
  if (range) {
    // Each DomU's part goes on to the target as soon as it arrives, without waiting for the others.
    const Tally tally(std::move(done));
    cache_.pull(range, limit, max_writes, tally.branch());
    for (const Extent part : guests_.parts_of(*range)) {
      pull_through(part, std::min(part.length, limit), max_writes, tally.branch());
    }
    tally.close();
  } else if (cache_.dirty() > Sectors{}) {
    // Ask the DomUs too, but do not wait: the data that they write serves the next PULL.
    guests_.pull(std::nullopt, room_for(limit), max_writes, [](Sectors /*moved*/) {});
    cache_.pull(std::nullopt, limit, max_writes, std::move(done));
  } else {
    pull_through(std::nullopt, limit, max_writes, std::move(done));
  }
}

void Dom0Cache::pull_through(std::optional<Extent> range, Sectors limit, int max_writes,
                             Handled done) {
  guests_.pull(range, room_for(limit), max_writes,
               [this, range, limit, max_writes, done = std::move(done)](Sectors /*moved*/) {
                 cache_.pull(range, limit, max_writes, done);
               });
}

void Dom0Cache::on_change(std::function<void()> listener) {
  guests_.on_change(listener);
  cache_.on_change([this, listener = std::move(listener)] {
    if (cache_.dirty() > Sectors{}) {
      guests_.hurry();
    }
    listener();
  });
}

}  // namespace prostore::xen
