// The parts of a DiskSim `dm_disk` block. Each throws InputError.
#pragma once

#include <string>
#include <vector>

#include "emulator/hdd/hdd_profile.h"
#include "lab/calibration/disksim_file.h"

namespace prostore::disksim {

// What the user should know about the result.
using Notes = std::vector<std::string>;

// Sets the capacity, surfaces and layout.
void import_layout(const Node& model, HddProfile& profile, Notes& notes);
// Sets the speed, seeks and switches, once the layout is set.
void import_mechanics(const Node& model, HddProfile& profile, Notes& notes);

// A value in DiskSim's unit of time.
Duration milliseconds(const Node& node);

}  // namespace prostore::disksim
