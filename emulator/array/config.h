#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/settings.h"

namespace prostore {

enum class ArrayKind { kRaid0, kRaid1, kRaid5, kParaid, kEnhancedParaid, kFast, kFastBaseline };

// The disks of one of FAST's groups.
inline constexpr int kChainLength = 3;

// As the `layout` setting spells them, in the order of ArrayKind.
const std::vector<std::string>& array_kind_names();

// How drives are put together. One drive in RAID 0 is no array. docs/arrays.md describes each key.
struct ArrayConfig {
  // Gives the place where the user set a key, for messages.
  using Origin = std::function<std::string(const std::string& key)>;

  ArrayKind kind = ArrayKind::kRaid0;
  int disks = 1;
  Bytes stripe_unit = 64_KiB;

  std::string gears;  // Empty: one low gear, of three quarters of the disks.
  ArrayKind gear_level = ArrayKind::kRaid0;
  double soft_state_at = 0.5;  // Thesis 7.5.1.
  int bucket_spacing = 32;     // Thesis 7.4.4.

  Bytes chunk_size = 64_MiB;
  Bytes segment_size = 4_MiB;
  Bytes log_size;  // Zero: the whole disk.

  void declare(Settings& settings);

  bool exists() const { return kind != ArrayKind::kRaid0 || disks > 1; }
  bool has_gears() const {
    return kind == ArrayKind::kParaid || kind == ArrayKind::kEnhancedParaid;
  }
  bool has_chains() const { return kind == ArrayKind::kFast || kind == ArrayKind::kFastBaseline; }
  const std::string& name() const { return array_kind_names()[static_cast<std::size_t>(kind)]; }

  // The disks that spin in each gear, ascending, so that the last is `disks`. Throws InputError.
  std::vector<int> gear_sizes() const;

  // Throws InputError for a value that cannot work on drives of this capacity, or has no effect on
  // this layout.
  void check(Bytes drive_capacity, const Origin& origin_of) const;
};

// When PARAID shifts (thesis 7.3.4.2).
struct GearPolicy {
  Duration window = 30s;
  double up_at = 0.6;
  double down_at = 0.3;

  void declare(Settings& settings);
};

// What can be changed while an array runs.
struct ArrayTuning {
  Bytes bandwidth;  // In bytes a second. Zero is no cap.
  Duration rebuild_delay{};
  Bytes rebuild_rate;  // In bytes a second. Zero is no cap.

  GearPolicy shifting;
  int gear = 0;  // The number of disks to keep spinning. Zero shifts gears by utilization.

  bool steal = true;
  Duration steal_after = 50ms;
  Duration hop = 100us;
  Bytes node_buffer = 256_MiB;
  Duration node_expiry = 30s;
  Duration lease = 3s;
  bool preloaded = false;

  // Declares every tunable but `gear`, which `declare_array_controls` checks against the array.
  void declare(Settings& settings);
};

}  // namespace prostore
