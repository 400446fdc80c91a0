#pragma once

#include "core/store.h"
#include "emulator/device_model.h"
#include "engine/engine_config.h"
#include "engine/watcher.h"

namespace prostore {

class Array;

// The device at the bottom of the timing stack, which may be an array, and its division into LUNs.
// LUNs count from 1, have the same size, and lie one after another.
class Hardware final : private DeviceObserver {
 public:
  // Makes one device of `model`, or an array of them. Throws InputError.
  Hardware(Clock& clock, const EngineConfig& config, const DeviceModel& model,
           const Watchers& watchers);

  // `above` hears of completions, states and gaps. Call this before the first request.
  void connect(DeviceObserver& above) { above_ = &above; }

  Device& device() { return *device_; }
  const Device& device() const { return *device_; }
  const Capabilities& capabilities() const { return capabilities_; }

  // Gives null unless the device is an array.
  Array* array() const { return array_; }

  int luns() const { return static_cast<int>(head_time_.size()); }
  Bytes lun_size() const { return lun_size_; }
  Extent volume(int lun) const { return {Lba::at(lun_size_ * (lun - 1)), to_sectors(lun_size_)}; }

  // Gives the LUN that holds `lba`. Sectors past the end of the last LUN count as part of it.
  int lun_at(Lba lba) const {
    return static_cast<int>(std::min<std::int64_t>(lba.offset() / lun_size_ + 1, luns()));
  }

  // Gives the heads' true time on a LUN's sectors, as a mean over the drives. No scheduler sees it.
  Duration head_time(int lun) const { return head_time_[lun - 1]; }

  // On a device without a volatile write cache, the cache reads as off and cannot be turned on.
  bool write_cache_enabled() const;
  void enable_write_cache(bool enabled) const;

  // Grants or renews the client's lease, and gives the client that may use the LUN. On a device
  // without leases, that is whoever asks.
  ClientId lease(int lun, ClientId client) const;

  // Renews the client's lease if it has one.
  void renew_lease(int lun, ClientId client) const;

  // The array's tunables are declared on any device, since a saved configuration has them all.
  void declare(Settings& settings);

  // Tells the device where the disk's bytes are.
  void on_store(Store& store) const;

 private:
  std::unique_ptr<Device> make_device(Clock& clock, const EngineConfig& config,
                                      const DeviceModel& model);

  void on_complete(Request& request) override { above_->on_complete(request); }
  void on_state(const DiskState& state) override { above_->on_state(state); }
  void on_gap(Gap& gap) override { above_->on_gap(gap); }
  void on_head_time(Lba lba, Duration time) override { head_time_[lun_at(lba) - 1] += time; }
  void on_head_work(const HeadWork& work) override;

  const Watchers& watchers_;
  DeviceObserver* above_ = nullptr;
  ArrayTuning array_tuning_;
  Array* array_ = nullptr;
  std::unique_ptr<Device> device_;
  Capabilities capabilities_;
  Bytes lun_size_;
  std::vector<Duration> head_time_;  // One for each LUN.
};

// Gives the size that the configuration asks for, or else an equal part of the device. Throws
// InputError if the LUNs do not fit.
Bytes choose_lun_size(const EngineConfig& config, const DeviceIdentity& drive);

}  // namespace prostore
