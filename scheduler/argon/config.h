#pragma once

#include "core/device.h"
#include "core/settings.h"

namespace prostore {

// Argon's tunables. docs/schedulers.md describes each.
struct ArgonConfig {
  enum class Partition { kNone, kEqual, kWorkload };

  double efficiency = 0.9;
  bool quanta = true;
  Duration quantum{};   // Zero derives it from the drive and `efficiency`.
  int idle_quanta = 3;  // Argon 4.5
  bool amortize = true;
  Bytes access_size;  // Zero derives it from the drive and `efficiency`.
  int run_count = 4;  // Argon 4.3
  Bytes cache = 256_MiB;
  Partition partition = Partition::kEqual;

  void declare(Settings& settings);

  // Gives how long the disk must do useful work after `overhead` to reach `efficiency` (Argon 3.3).
  Duration amortizing(Duration overhead) const {
    return scaled(overhead, efficiency / (1 - efficiency));
  }
  // Gives the largest size of a prefetch or a gathered write, or zero if neither is to be made.
  Bytes amortized_size(const AccessCost& drive) const;
};

}  // namespace prostore
