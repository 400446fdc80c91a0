// The arithmetic of the layouts: what they hold, and where their parts lie.
#pragma once

#include "emulator/array/config.h"

namespace prostore {

// What LUNs of equal size can have of an array that has passed its `check`.
Bytes capacity_of(const ArrayConfig& config, Bytes drive_capacity, int luns);
// What the rest of its disks is for, to follow "the rest is"; empty if there is no rest.
std::string overhead_of(const ArrayConfig& config);

// How many of these disks' units in a row are data.
constexpr int data_disks(ArrayKind level, int disks) {
  return level == ArrayKind::kRaid1 ? 1 : level == ArrayKind::kRaid5 ? disks - 1 : disks;
}

// PARAID's disks. Their native units come in bands, and for each band each low gear has a bucket on
// each of its disks, which together hold that band of the stopped disks. e-PARAID puts the buckets
// right after their band, and PARAID puts them all in one far region.
struct GearShape {
  struct LowGear {
    int disks;
    Sectors bucket;
  };

  explicit GearShape(const ArrayConfig& config);

  // A band, and one bucket of each gear.
  Sectors period() const;
  std::int64_t bands_for(Sectors array_length) const;
  // Where PARAID's region starts.
  Lba soft_state_start(std::int64_t bands, Bytes drive_capacity) const;

  Sectors band;
  std::vector<LowGear> low_gears;  // Ascending.
  int width;                       // Of the top gear, in data disks.
  double soft_state_at;
};

// The segments of FAST's log that are kept free for its cleaner to work with.
inline constexpr int kSpareSegments = 8;
Bytes log_size_of(const ArrayConfig& config, Bytes drive_capacity);

}  // namespace prostore
