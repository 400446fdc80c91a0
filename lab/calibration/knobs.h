// The physical changes that `fit` may make to a profile.
#pragma once

#include <functional>
#include <vector>

#include "emulator/hdd/hdd_profile.h"

namespace prostore {

// Changes one physical parameter of a profile, and keeps the profile valid. An `amount` of 1 is a
// large step up, and a negative one is a step down.
using Knob = std::function<void(HddProfile&, double amount)>;
// Makes a discrete change, such as switching one of the firmware's policies.
using Choice = std::function<void(HddProfile&)>;

// Rewrites a profile in the form that the knobs work on, without changing its timing: explicit
// zones, a table of seek times, and an overhead for each kind of command.
void prepare_for_knobs(HddProfile& profile);

// Returns the knobs for the overheads, the arm and the bus.
std::vector<Knob> timing_knobs(const HddProfile& profile);
Knob speed_knob();
std::vector<Choice> policy_choices();
// Each of these choices moves the track skew and the cylinder skew of every zone by up to two
// sectors.
std::vector<Choice> skew_choices();

}  // namespace prostore
