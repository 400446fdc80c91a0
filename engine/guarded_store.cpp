#include "engine/guarded_store.h"

namespace prostore {

StoreStatus GuardedStore::read(Lba start, std::span<std::byte> data) {
  faults_.on_read({start, to_sectors(size_of(data))});
  StoreStatus status = inner().read(start, data);
  detector_.for_each_running([&](Opportunity& app) {
    status = status == StoreStatus::kOk ? app.on_read(start, data) : status;
  });
  return status;
}

// The actuator hears also of a write that fails, which may have changed some of its sectors.
StoreStatus GuardedStore::write(Lba start, std::span<const std::byte> data) {
  actuator_.on_write(client_, {start, to_sectors(size_of(data))});
  const StoreStatus status = inner().write(start, data);
  if (status == StoreStatus::kOk) {
    detector_.for_each_running([&](Opportunity& app) { app.on_write(client_, start, data); });
  }
  return status;
}

StoreStatus GuardedStore::discard(Extent extent) {
  actuator_.on_write(client_, extent);
  const StoreStatus status = inner().discard(extent);
  if (status == StoreStatus::kOk) {
    detector_.for_each_running([extent](Opportunity& app) { app.on_discard(extent); });
  }
  return status;
}

// A lost write leaves a hole in the media, where a client must not take zeros for granted.
Store::Run GuardedStore::first_run(Extent extent) {
  Run run = inner().first_run(extent);
  detector_.for_each_running([&](const Opportunity& app) {
    const Extent guarded =
        run.allocated ? Extent{} : app.first_guarded_in({extent.start, run.length});
    if (!guarded.empty()) {
      run = guarded.start == extent.start ? Run{guarded.length, true}
                                          : Run{guarded.start - extent.start, false};
    }
  });
  return run;
}

}  // namespace prostore
