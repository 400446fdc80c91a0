#pragma once

#include <limits>

#include "emulator/catalog.h"
#include "emulator/completion_queue.h"
#include "emulator/drive.h"

namespace prostore {

// `--disk none`: every request completes at the time it arrives.
class NullDevice final : public Drive {
 public:
  NullDevice(Clock& clock, DeviceObserver& observer)
      : clock_(clock), completions_(clock, observer) {}

  void submit(Request& request) override { completions_.add(request, clock_.now()); }
  int queue_depth() const override { return std::numeric_limits<int>::max(); }

  Extent track_at(Lba /*lba*/) const override { return {}; }
  std::span<const Extent> buffer_segments() const override { return {}; }
  AccessCost typical_cost() const override { return {}; }

  DeviceIdentity identity() const override {
    return {.name = std::string(kNoDisk), .rpm = kNominalRpm, .capacity = std::nullopt};
  }
  DeviceCounters counters() const override { return {}; }
  void declare(Settings& settings) override {
    settings.declare("drive.write-cache.enabled", write_cache_,
                     "Acknowledge writes before a file store has synced them");
  }
  bool write_cache_enabled() const override { return write_cache_; }
  void enable_write_cache(bool enabled) override { write_cache_ = enabled; }

 private:
  // Initiators treat it as they treat the other drives, so it serves as their baseline.
  static constexpr double kNominalRpm = 7200;

  Clock& clock_;
  CompletionQueue completions_;
  bool write_cache_ = true;
};

}  // namespace prostore
