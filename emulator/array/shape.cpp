#include "emulator/array/shape.h"

namespace prostore {
namespace {

// So that the cleaner always finds a segment of which a fifth is dead.
constexpr int kFullestLogPercent = 80;

Bytes capacity_of_chains(const ArrayConfig& config, Bytes drive_capacity, int luns) {
  Bytes each = drive_capacity;
  if (config.kind == ArrayKind::kFast) {
    const std::int64_t segments = log_size_of(config, drive_capacity) / config.segment_size;
    each = config.segment_size *
           (std::max<std::int64_t>(segments - kSpareSegments, 0) * kFullestLogPercent / 100);
  }
  const std::int64_t chunks = each / config.chunk_size * (config.disks / kChainLength);
  return config.chunk_size * (chunks / luns * luns);
}

}  // namespace

Bytes capacity_of(const ArrayConfig& config, Bytes drive_capacity, int luns) {
  if (config.has_chains()) {
    return capacity_of_chains(config, drive_capacity, luns);
  }
  if (config.has_gears()) {
    const GearShape shape(config);
    return to_bytes(shape.band) * (to_sectors(drive_capacity) / shape.period()) * shape.width;
  }
  return drive_capacity.round_down(config.stripe_unit) * data_disks(config.kind, config.disks);
}

std::string overhead_of(const ArrayConfig& config) {
  switch (config.kind) {
    case ArrayKind::kRaid0:
      return "";
    case ArrayKind::kRaid1:
      return "mirror copies";
    case ArrayKind::kRaid5:
      return "parity";
    case ArrayKind::kParaid:
    case ArrayKind::kEnhancedParaid:
      return "room for soft state, the low gears' copies of the disks that they stop";
    case ArrayKind::kFast:
      return "replicas and room for the log's cleaner, and each LUN takes whole chunks";
    case ArrayKind::kFastBaseline:
      return "replicas, and each LUN takes whole chunks";
  }
  return "";
}

GearShape::GearShape(const ArrayConfig& config)
    : band(to_sectors(config.stripe_unit) * config.bucket_spacing),
      width(data_disks(config.gear_level, config.disks)),
      soft_state_at(config.soft_state_at) {
  const Sectors unit = to_sectors(config.stripe_unit);
  for (const int disks : config.gear_sizes()) {
    if (const int stopped = config.disks - disks; stopped > 0) {
      const int sharing = data_disks(config.gear_level, disks);
      low_gears.push_back({disks, (band * stopped).round_up(unit * sharing) / sharing});
    }
  }
}

Sectors GearShape::period() const {
  Sectors length = band;
  for (const LowGear& gear : low_gears) {
    length += gear.bucket;
  }
  return length;
}

std::int64_t GearShape::bands_for(Sectors array_length) const {
  return array_length.round_up(band * width) / (band * width);
}

Lba GearShape::soft_state_start(std::int64_t bands, Bytes drive_capacity) const {
  const Sectors drive = to_sectors(drive_capacity);
  const Sectors wanted{static_cast<std::int64_t>(double(drive.count()) * soft_state_at)};
  const Sectors farthest = drive - (period() - band) * bands;
  return Lba{} + std::max(std::min(wanted, farthest).round_down(band), band * bands);
}

Bytes log_size_of(const ArrayConfig& config, Bytes drive_capacity) {
  return config.log_size == Bytes{} ? drive_capacity : config.log_size;
}

}  // namespace prostore
