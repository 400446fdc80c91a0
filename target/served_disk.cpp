#include "target/served_disk.h"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <random>

#include "core/error.h"
#include "emulator/array/array.h"
#include "emulator/ram_store.h"
#include "target/device/device_config.h"
#include "target/device/device_drive.h"
#include "target/file_store.h"

namespace prostore {
namespace {

// Without a size, an image that exists decides it.
TargetConfig sized_to_store(TargetConfig config) {
  const Bytes image = FileStore::existing_size(config.store);
  if (config.engine.lun_size != Bytes{} || image == Bytes{}) {
    return config;
  }
  if (!image.is_multiple_of(kSectorSize * config.engine.luns)) {
    throw InputError(fmt::format(
        "the store {} holds {} bytes, which is not {} equal LUN(s) of whole sectors; check the "
        "path, and give the number of LUNs that it was made with",
        config.store, image.count(), config.engine.luns));
  }
  config.engine.lun_size = image / config.engine.luns;
  return config;
}

TargetConfig sized_to_device(TargetConfig config, const DirectStore& device) {
  config.engine.lun_size = lun_size_on(device, config);
  return config;
}

std::unique_ptr<Store> open_store(const TargetConfig& config, Engine& engine) {
  if (!config.store.empty()) {
    return std::make_unique<FileStore>(config.store, engine.lun_size() * engine.luns());
  }
  const Bytes physical{sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)};
  const Bytes limit = config.memory_limit == Bytes{} ? physical / 2 : config.memory_limit;
  const auto gauged = [&engine](auto ram) -> std::unique_ptr<Store> {
    engine.gauges().store_fill = [&store = *ram] { return store.fill(); };
    return ram;
  };
  return engine.array() != nullptr ? gauged(engine.array()->make_store(limit))
                                   : gauged(std::make_unique<RamStore>(limit));
}

// What a file has been given survives the server, though not the machine, without a sync.
DiskIdentity identity_of(const Store& store, bool takes_faults) {
  const auto* file = dynamic_cast<const FileStore*>(&store);
  std::random_device random;
  const std::uint64_t fresh = std::uint64_t{random()} << 32 | random();
  if (file == nullptr) {
    return {.data = fresh};
  }
  std::string boot;
  std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
  const std::optional<std::uint64_t> losses = takes_faults ? file->power_losses() : 0;
  return {file->identity(),
          boot.empty() || !losses ? fresh : std::hash<std::string>()(boot) + *losses, true};
}

}  // namespace

ServedDisk::ServedDisk(EventLoop& loop, TargetConfig config)
    : device_store_(open_device(config)),
      config_(device_store_ ? sized_to_device(std::move(config), *device_store_)
                            : sized_to_store(std::move(config))),
      engine_(loop.clock(), config_.engine, other_drive(loop)),
      store_(device_store_ ? nullptr : open_store(config_, engine_)),
      identity_(identity_of(store(), !device_store_)),
      lateness_(canonical_name(config_.engine.disk) != kNoDisk),
      recorder_(loop, engine_),
      timeline_(loop, engine_) {
  engine_.use_store(store());
  if (auto* file = dynamic_cast<FileStore*>(store_.get())) {
    engine_.faults().watch_power_losses([file] { file->count_power_loss(); });
  }
  // A shim that has outlived another server may still ask about that one's pushes.
  engine_.actuator().count_stamps_from(
      static_cast<Stamp>(std::chrono::system_clock::now().time_since_epoch() / 1ns));
}

ServedDisk::~ServedDisk() = default;

Engine::OtherDrive ServedDisk::other_drive(EventLoop& loop) {
  if (!device_store_) {
    return {};
  }
  const auto make = [this, &loop](DeviceObserver& observer) {
    auto drive = std::make_unique<DeviceDrive>(
        loop, *device_store_, std::filesystem::path(config_.device).filename(), observer);
    device_drive_ = drive.get();
    return drive;
  };
  return {make, pins_of_a_device()};
}

Store& ServedDisk::store() { return device_store_ ? *device_store_ : *store_; }

DiskIdentity ServedDisk::identity(int lun) const {
  return {identity_.data + engine_.volume(lun).start.number(),
          identity_.cache + engine_.faults().power_losses(), identity_.outlives_server};
}

Bytes ServedDisk::block_size() const {
  return device_store_ ? device_store_->block_size() : kSectorSize;
}

}  // namespace prostore
