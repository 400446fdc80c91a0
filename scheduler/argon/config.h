#pragma once

#include "core/device.h"
#include "core/settings.h"

namespace prostore {

struct ArgonConfig {
  enum class Partition { kNone, kEqual, kWorkload };

  double efficiency = 0.9;
  bool quanta = true;
  Duration quantum{};   // Zero: from the drive and the efficiency.
  int idle_quanta = 3;  // Argon 4.5
  bool amortize = true;
  Bytes access_size;  // Zero: from the drive and the efficiency.
  int run_count = 4;  // Argon 4.3
  Bytes cache = 256_MiB;
  Partition partition = Partition::kEqual;

  void declare(Settings& settings);

  // How long the disk must work to lose only its allowance to `overhead` (Argon 3.3).
  Duration amortizing(Duration overhead) const {
    return scaled(overhead, efficiency / (1 - efficiency));
  }
  // Of a prefetch or a coalesced write. Zero: there are none.
  Bytes amortized_size(const AccessCost& drive) const;
};

}  // namespace prostore
