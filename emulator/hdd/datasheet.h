#pragma once

#include "emulator/hdd/hdd_profile.h"

namespace prostore {

// The figures that a drive's review would quote. Random requests are 4 KiB, over the whole drive.
struct Datasheet {
  Duration random_read{};        // The mean, one at a time.
  double queued_read_iops = 0;   // Both IOPS figures are with 32 requests outstanding.
  double queued_write_iops = 0;  // Sustained: with any write cache full.
  double outer_bytes_per_second = 0;
  double inner_bytes_per_second = 0;
};

// Runs the model on a virtual clock. The result depends on the profile alone.
Datasheet measure_datasheet(const HddProfile& profile);

}  // namespace prostore
