#include "engine/observed_store.h"

namespace prostore {

IoStatus ObservedStore::read(Lba start, std::span<std::byte> data) {
  faults_.on_read({start, to_sectors(size_of(data))});
  IoStatus status = inner().read(start, data);
  apps_.for_each_data_role(
      [&](DataRole& app) { status = status == IoStatus::kOk ? app.on_read(start, data) : status; });
  return status;
}

// The actuator hears also of a write that fails, which may have changed some of its sectors.
IoStatus ObservedStore::write(Lba start, std::span<const std::byte> data) {
  actuator_.on_write(client_, {start, to_sectors(size_of(data))});
  const IoStatus status = inner().write(start, data);
  if (status == IoStatus::kOk) {
    apps_.for_each_data_role([&](DataRole& app) { app.on_write(client_, start, data); });
  }
  return status;
}

IoStatus ObservedStore::discard(Extent extent) {
  actuator_.on_write(client_, extent);
  const IoStatus status = inner().discard(extent);
  if (status == IoStatus::kOk) {
    apps_.for_each_data_role([extent](DataRole& app) { app.on_discard(extent); });
  }
  return status;
}

// A lost write can leave a hole in the media although an app still has the data. Such sectors are
// reported as allocated, so that a client does not assume that they are zeros.
Store::Run ObservedStore::first_run(Extent extent) {
  Run run = inner().first_run(extent);
  apps_.for_each_data_role([&](const DataRole& app) {
    const Extent corrected =
        run.allocated ? Extent{} : app.first_corrected_in({extent.start, run.length});
    if (!corrected.empty()) {
      run = corrected.start == extent.start ? Run{corrected.length, true}
                                            : Run{corrected.start - extent.start, false};
    }
  });
  return run;
}

}  // namespace prostore
