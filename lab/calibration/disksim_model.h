// Imports the parts of a DiskSim `dm_disk` block into a profile. Every function throws InputError.
#pragma once

#include <string>
#include <vector>

#include "emulator/hdd/hdd_profile.h"
#include "lab/calibration/disksim_file.h"

namespace prostore::disksim {

// What the user should know about the result.
using Notes = std::vector<std::string>;

// Sets the profile's capacity, surfaces and layout.
void import_layout(const Node& model, HddProfile& profile, Notes& notes);
// Sets the rotation speed and the seek, head-switch and settle times. Call `import_layout` first.
void import_mechanics(const Node& model, HddProfile& profile, Notes& notes);

// Parses a node as milliseconds, which are DiskSim's unit of time.
Duration milliseconds(const Node& node);

}  // namespace prostore::disksim
