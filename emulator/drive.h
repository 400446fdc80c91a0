#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/device.h"
#include "core/settings.h"
#include "emulator/hdd/power.h"

namespace prostore {

struct DeviceIdentity {
  std::string name;
  double rpm;
  std::optional<Bytes> capacity;  // None: as large as it is asked to be.
  int cylinders = 0;              // Of each drive, if it has a model.
};

struct DeviceCounters {
  std::int64_t buffer_hits = 0;
  std::int64_t media_reads = 0;
  std::int64_t media_writes = 0;
  Duration seek{};
  Duration rotation{};
  Duration transfer{};
  std::int64_t free_reads = 0;  // Among those, the ones that rode in gaps.
  std::int64_t free_writes = 0;
  Bytes free_bytes;

  Duration busy() const { return seek + rotation + transfer; }
};

// An emulated device, with what the engine needs beyond submitting requests.
class Drive : public RequestSink, public DriveInternals, public PowerSwitch {
 public:
  virtual DeviceIdentity identity() const = 0;
  virtual DeviceCounters counters() const = 0;
  // None if there is no model to tell.
  virtual std::optional<Energy> energy() const { return std::nullopt; }
  virtual void declare(Settings& settings) = 0;
  virtual void on_settings_changed() {}

  // For faults: the heads do no other work for this long; the caches lose what they hold.
  virtual void hold_heads(Duration /*time*/) {}
  virtual void empty_caches() {}

  // SCSI's WCE bit, which initiators read and change.
  virtual bool write_cache_enabled() const = 0;
  virtual void enable_write_cache(bool enabled) = 0;
};

}  // namespace prostore
