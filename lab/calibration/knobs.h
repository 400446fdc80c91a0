// The physical changes that `fit` may make to a profile.
#pragma once

#include <functional>
#include <vector>

#include "emulator/hdd/hdd_profile.h"

namespace prostore {

// Changes one cause by `amount`, which is 1 for a large step up and may be negative. It keeps the
// profile valid.
using Knob = std::function<void(HddProfile&, double amount)>;
// Makes a change that has no steps, such as to one of the firmware's policies.
using Choice = std::function<void(HddProfile&)>;

// Restates the profile, with the same timing, in the terms that the knobs change.
void prepare_for_knobs(HddProfile& profile);

std::vector<Knob> timing_knobs(const HddProfile& profile);
Knob speed_knob();
std::vector<Choice> policy_choices();
// Each moves the track skew and the cylinder skew of every zone by a sector or two.
std::vector<Choice> skew_choices();

}  // namespace prostore
