#include "target/served_disk.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <fstream>
#include <random>

#include "core/error.h"
#include "emulator/array/array.h"
#include "emulator/ram_store.h"
#include "target/file_store.h"
#include "target/foreign_image.h"
#include "target/image_record.h"
#include "target/passthrough/device_config.h"
#include "target/passthrough/passthrough_device.h"
#include "target/store_traits.h"

namespace prostore {
namespace {

// An image that exists decides the number and the size of its LUNs, unless they are given.
TargetConfig sized_to_store(TargetConfig config) {
  const Bytes image = FileStore::existing_size(config.store);
  if (const auto record = ImageRecord::of(config.store)) {
    if (config.engine.luns == 1 && !config.engine.origins.contains("luns")) {
      config.engine.luns = record->luns;
    }
    record->check(config.store, {config.engine.luns, image / config.engine.luns});
  }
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

// A device may be cut up in any way that is asked for. Only a change that nobody asked for, because
// the file has been resized, is refused.
TargetConfig sized_to_device(TargetConfig config, const DirectStore& device) {
  const bool has_size = config.engine.lun_size != Bytes{};
  config.engine.lun_size = lun_size_on(device, config);
  const auto record = ImageRecord::of(config.device);
  if (!has_size && record && record->luns > 1 && record->luns == config.engine.luns &&
      record->lun_size != config.engine.lun_size) {
    throw InputError(fmt::format(
        "{0} was last served as {1} LUNs of {2}, and as equal parts their data would move; give "
        "--size {2} to keep it in place, or --size {3} to move it",
        config.device, record->luns, to_text(record->lun_size), to_text(config.engine.lun_size)));
  }
  return config;
}

std::unique_ptr<Store> open_store(const TargetConfig& config, Engine& engine) {
  if (!config.store.empty()) {
    return std::make_unique<FileStore>(config.store, engine.lun_size() * engine.luns(),
                                       config.read_only);
  }
  const Bytes physical{sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)};
  const Bytes limit = config.memory_limit == Bytes{} ? physical / 2 : config.memory_limit;
  const auto gauged = [&engine](auto ram) -> std::unique_ptr<Store> {
    engine.gauges().store_fill = [&store = *ram] { return store.fill(); };
    return ram;
  };
  return engine.hardware().array() != nullptr ? gauged(engine.hardware().array()->make_store(limit))
                                              : gauged(std::make_unique<RamStore>(limit));
}

// Data written to a file survives a restart of the server without a sync, but not a reboot. So the
// identity of the cache comes from the boot id.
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

// FNV-1a. Initiators remember serial numbers, so this must give the same in every release.
std::uint64_t lasting_hash(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char letter : text) {
    hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  }
  return hash;
}

}  // namespace

ServedDisk::ServedDisk(EventLoop& loop, TargetConfig config)
    : device_store_(open_device(config)),
      config_(device_store_ ? sized_to_device(std::move(config), *device_store_)
                            : sized_to_store(std::move(config))),
      engine_(loop.clock(), config_.engine, model(loop)),
      store_(device_store_ ? nullptr : open_store(config_, engine_)),
      identity_(identity_of(store(), !device_store_)),
      lateness_(canonical_name(config_.engine.disk) != kNoDisk),
      recorder_(loop, engine_),
      timeline_(loop, engine_) {
  engine_.data().use_store(store());
  // An image of another format stays without a record, so that the warning comes each time.
  if (const auto* file = dynamic_cast<FileStore*>(&store());
      file != nullptr && !file->read_only() && (!device_store_ || engine_.luns() > 1) &&
      !foreign_image_warning(config_.image())) {
    ImageRecord{engine_.luns(), engine_.lun_size()}.save(file->fd());
  }
  if (auto* file = dynamic_cast<FileStore*>(store_.get()); file != nullptr && !file->read_only()) {
    engine_.faults().watch_power_losses([file] { file->count_power_loss(); });
  }
  // A shim that has outlived another server may still ask about that one's pushes.
  engine_.actuator().count_stamps_from(
      static_cast<Stamp>(std::chrono::system_clock::now().time_since_epoch() / 1ns));
}

ServedDisk::~ServedDisk() = default;

DeviceModel ServedDisk::model(EventLoop& loop) {
  if (!device_store_) {
    return config_.engine.model();
  }
  const auto make = [this, &loop](Clock& /*clock*/, DeviceObserver& observer) {
    return std::make_unique<PassthroughDevice>(
        loop, *device_store_, std::filesystem::path(config_.device).filename(), observer);
  };
  return {.make = make};
}

Store& ServedDisk::store() { return device_store_ ? *device_store_ : *store_; }

DiskIdentity ServedDisk::identity(int lun) const {
  return {identity_.data + engine_.volume(lun).start.number(),
          identity_.cache + engine_.faults().power_losses(), identity_.outlives_server};
}

LunDescription ServedDisk::describe(int lun) {
  const auto* file = dynamic_cast<const FileStore*>(&store());
  const std::string disk =
      file == nullptr ? std::to_string(identity_.data) : lasting_name_of(file->fd());
  const DeviceIdentity drive = engine_.device().identity();
  return {.product = drive.name,
          .serial = lasting_hash(fmt::format("{} {}", engine_.volume(lun).start.number(), disk)),
          .rotation_rate = device_store_ ? rotation_rate_of(device_store_->fd())
                                         : static_cast<int>(std::lround(drive.rpm / 100) * 100),
          .thin = file == nullptr || can_punch_holes(file->fd()),
          .read_only = config_.read_only || store().read_only()};
}

Bytes ServedDisk::block_size() const {
  return device_store_ ? device_store_->block_size() : kSectorSize;
}

}  // namespace prostore
