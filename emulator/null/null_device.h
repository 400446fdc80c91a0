#pragma once

#include <limits>

#include "core/completion_queue.h"
#include "emulator/catalog.h"
#include "emulator/device_model.h"

namespace prostore {

// The device of `--disk none`. Every request completes at the time at which it arrives.
class NullDevice final : public Device, private WriteCacheControl {
 public:
  static DeviceModel model() {
    return {.identity = null_identity(), .make = [](Clock& clock, DeviceObserver& observer) {
              return std::make_unique<NullDevice>(clock, observer);
            }};
  }

  NullDevice(Clock& clock, DeviceObserver& observer)
      : clock_(clock), completions_(clock, observer) {}

  void submit(Request& request) override { completions_.add(request, clock_.now()); }
  int queue_depth() const override { return std::numeric_limits<int>::max(); }
  DeviceIdentity identity() const override { return null_identity(); }
  AccessCost typical_cost() const override { return {}; }
  DeviceCounters counters() const override { return {}; }
  Capabilities capabilities() override { return {.write_cache = this}; }
  void declare(Settings& settings) override {
    settings.declare("drive.write-cache.enabled", write_cache_,
                     "Acknowledge writes before a file store has synced them");
  }

 private:
  // It reports a rotation rate, so that initiators treat it like the hard disks that it is a
  // baseline for.
  static DeviceIdentity null_identity() { return {.name = std::string(kNoDisk), .rpm = 7200}; }

  bool write_cache_enabled() const override { return write_cache_; }
  void enable_write_cache(bool enabled) override { write_cache_ = enabled; }

  Clock& clock_;
  CompletionQueue completions_;
  bool write_cache_ = true;
};

}  // namespace prostore
