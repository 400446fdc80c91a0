// The arithmetic of the layouts: what they hold, and where their parts lie.
#pragma once

#include "emulator/array/config.h"

namespace prostore {

// Gives the array's capacity when it is divided into `luns` equal LUNs. `config` must have passed
// its `check`.
Bytes capacity_of(const ArrayConfig& config, Bytes drive_capacity, int luns);
// Says what the rest of the drives' capacity is used for, in words that follow "the rest is" in a
// message. It is empty if the layout has no overhead.
std::string overhead_of(const ArrayConfig& config);

// Gives how many units of a row across `disks` disks hold data.
constexpr int data_disks(ArrayKind level, int disks) {
  return level == ArrayKind::kRaid1 ? 1 : level == ArrayKind::kRaid5 ? disks - 1 : disks;
}

// The layout of each of PARAID's disks. A disk's own stripe units are grouped in bands. For each
// band, each low gear has a bucket on each of its disks, and those buckets together hold that band
// of the stopped disks. e-PARAID puts the buckets right after their band, and PARAID puts them all
// in one distant region.
struct GearShape {
  struct LowGear {
    int disks;
    Sectors bucket;
  };

  explicit GearShape(const ArrayConfig& config);

  // Gives the length of a band plus one bucket of each low gear.
  Sectors period() const;
  std::int64_t bands_for(Sectors array_length) const;
  // Gives where PARAID's region of buckets starts on each disk.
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
