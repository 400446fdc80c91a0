#include "engine/hardware.h"

#include <fmt/format.h>

#include "core/error.h"
#include "emulator/array/array.h"
#include "emulator/array/controls.h"
#include "emulator/array/shape.h"

namespace prostore {
namespace {

constexpr Bytes kDefaultSizeOfNoDisk{8'000'000'000'000};

[[noreturn]] void refuse_size(const EngineConfig& config, const DeviceIdentity& drive) {
  const ArrayConfig& array = config.array;
  const Bytes capacity = drive.capacity.value_or(kLargestSize);
  const Bytes largest = (capacity / config.luns).round_down(kPageSize);
  const std::string overhead = overhead_of(array);
  if (largest == Bytes{} && array.has_chains()) {
    throw InputError(
        fmt::format("{} over {} x {} has room for fewer chunks of {} than there are LUNs, as the "
                    "rest is {}; give smaller chunks, fewer LUNs, or a larger disk or log",
                    array.name(), array.disks, drive.name, to_text(array.chunk_size), overhead));
  }
  throw InputError(fmt::format(
      "{} does not fit on {}, which holds {}{}; give {}",
      config.lun_size == Bytes{} ? fmt::format("{} x any size", config.luns)
                                 : fmt::format("{} x {}", config.luns, to_text(config.lun_size)),
      array.exists() && drive.capacity
          ? fmt::format("{} over {} x {}", array.name(), array.disks, drive.name)
          : drive.name,
      to_text(capacity), overhead.empty() ? "" : ", as the rest is " + overhead,
      largest == Bytes{} ? "a larger disk, fewer LUNs or a smaller stripe unit"
                         : fmt::format("a size up to {}, or a larger disk", to_text(largest))));
}

}  // namespace

Hardware::Hardware(Clock& clock, const EngineConfig& config, const DeviceModel& model,
                   const Watchers& watchers)
    : watchers_(watchers),
      device_(make_device(clock, config, model)),
      capabilities_(device_->capabilities()),
      lun_size_(choose_lun_size(config, device_->identity())),
      head_time_(config.luns) {}

std::unique_ptr<Device> Hardware::make_device(Clock& clock, const EngineConfig& config,
                                              const DeviceModel& model) {
  const ArrayConfig& array = config.array;
  const auto origin_of = [&config](const std::string& key) { return config.origin_of(key); };
  DeviceIdentity identity = model.identity;
  if (identity.capacity) {
    array.check(*identity.capacity, origin_of);
  } else if (array.kind != ArrayKind::kRaid0) {
    throw InputError(fmt::format("{}: {} is made of drives; give a --disk other than none",
                                 origin_of("layout"), array.name()));
  }
  if (!identity.capacity || !array.exists()) {
    return model.make(clock, *this);
  }
  identity.capacity = capacity_of(array, *identity.capacity, config.luns);
  const Array::Plan plan{model, array, array_tuning_, config.luns,
                         choose_lun_size(config, identity)};
  auto made = std::make_unique<Array>(clock, plan, static_cast<DeviceObserver&>(*this));
  array_ = made.get();
  return made;
}

bool Hardware::write_cache_enabled() const {
  return capabilities_.write_cache != nullptr && capabilities_.write_cache->write_cache_enabled();
}

void Hardware::enable_write_cache(bool enabled) const {
  if (capabilities_.write_cache != nullptr) {
    capabilities_.write_cache->enable_write_cache(enabled);
  }
}

ClientId Hardware::lease(int lun, ClientId client) const {
  return capabilities_.leases == nullptr ? client : capabilities_.leases->acquire(lun, client);
}

void Hardware::renew_lease(int lun, ClientId client) const {
  if (capabilities_.leases != nullptr) {
    capabilities_.leases->renew(lun, client);
  }
}

void Hardware::declare(Settings& settings) {
  device_->declare(settings);
  array_tuning_.declare(settings);
  declare_array_controls(settings, array_, array_tuning_);
}

void Hardware::on_store(Store& store) const {
  if (array_ != nullptr) {
    array_->on_store(store);
  }
}

void Hardware::on_head_work(const HeadWork& work) {
  if (watchers_.timeline != nullptr) {
    watchers_.timeline->on_head_work(work);
  }
}

Bytes choose_lun_size(const EngineConfig& config, const DeviceIdentity& drive) {
  return with_error_context(config.origin_of("size"), [&] {
    if (!config.lun_size.is_multiple_of(kSectorSize)) {
      throw InputError(fmt::format("{} is not a whole number of 512-byte sectors; try {}",
                                   to_text(config.lun_size),
                                   to_text(config.lun_size.round_up(kPageSize))));
    }
    const Bytes size =
        config.lun_size != Bytes{}
            ? config.lun_size
            : (drive.capacity.value_or(kDefaultSizeOfNoDisk) / config.luns).round_down(kPageSize);
    if (size == Bytes{} || size > drive.capacity.value_or(kLargestSize) / config.luns) {
      refuse_size(config, drive);
    }
    return size;
  });
}

}  // namespace prostore
