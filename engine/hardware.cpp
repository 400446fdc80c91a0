#include "engine/hardware.h"

#include <fmt/format.h>

#include "core/error.h"
#include "emulator/array/array.h"
#include "emulator/array/shape.h"
#include "emulator/null/null_device.h"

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

std::unique_ptr<Drive> make_drive(Clock& clock, const EngineConfig& config,
                                  const ArrayTuning& tuning, DeviceObserver& observer) {
  const ArrayConfig& array = config.array;
  const auto origin_of = [&config](const std::string& key) { return config.origin_of(key); };
  if (canonical_name(config.disk) == kNoDisk) {
    if (array.kind != ArrayKind::kRaid0) {
      throw InputError(fmt::format("{}: {} is made of drives; give a --disk other than none",
                                   origin_of("layout"), array.name()));
    }
    return std::make_unique<NullDevice>(clock, observer);
  }
  Profile profile =
      with_error_context(origin_of("disk"), [&] { return load_profile(config.disk); });
  array.check(profile.capacity, origin_of);
  if (!array.exists()) {
    return std::make_unique<Hdd>(clock, std::move(profile), observer);
  }
  const Bytes lun_size = choose_lun_size(
      config, {profile.name, profile.rpm, capacity_of(array, profile.capacity, config.luns)});
  return std::make_unique<Array>(clock, Array::Plan{profile, array, tuning, config.luns, lun_size},
                                 observer);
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
