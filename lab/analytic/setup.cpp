#include "lab/analytic/setup.h"

#include <fmt/format.h>

#include "core/error.h"
#include "emulator/array/shape.h"

namespace prostore::model {

void Setup::declare(Settings& settings) {
  Settings all;
  drive.firmware.declare(all, "drive.");
  tuning.declare(all);
  for (const char* key : {"drive.buffer.read-ahead", "drive.queue.depth", "drive.queue.policy",
                          "array.bandwidth", "paraid.window", "paraid.up-at", "paraid.down-at"}) {
    settings.add(all.at(key));
  }
}

void Setup::check(const ArrayConfig::Origin& origin_of) const {
  if (array.has_chains()) {
    throw InputError(
        fmt::format("{}: the model has no equations for {}; give raid0, raid1, raid5, paraid or "
                    "e-paraid, or use `prostore sim`",
                    origin_of("layout"), array.name()));
  }
  array.check(drive.capacity, origin_of);
}

Bytes Setup::capacity(int luns) const {
  return array.exists() ? capacity_of(array, drive.capacity, luns) : drive.capacity;
}

std::vector<std::string> Setup::omissions() const {
  std::vector<std::string> notes;
  if (drive.firmware.write_cache) {
    notes.push_back(drive.name + " caches writes, but the model takes each to the media");
  }
  if (drive.firmware.standby_after > 0s) {
    notes.push_back(drive.name + " stops when it is idle, but the model keeps it spinning");
  }
  return notes;
}

}  // namespace prostore::model
