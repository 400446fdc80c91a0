// What Linux can tell about the storage behind an open file or block device.
#pragma once

#include <cstdint>
#include <string>

namespace prostore {

// The MEDIUM ROTATION RATE of SBC-3 is in rotations a minute, or one of these.
inline constexpr int kRotationNotReported = 0;
inline constexpr int kNotRotating = 1;

// Gives a name that is the same whenever this store is opened, even after a reboot, and differs
// from that of any other store on any machine.
std::string lasting_name_of(int store);

// Says whether a range can be made to read as zeros without writing them.
bool can_punch_holes(int store);

// Gives the MEDIUM ROTATION RATE of the block device, or of the device that holds the file.
int rotation_rate_of(int store);

}  // namespace prostore
