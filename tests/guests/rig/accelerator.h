#pragma once

#include "tests/support/live.h"

namespace prostore {

// QEMU with no devices but a serial port, which is on its standard streams.
Words bare_qemu(const std::string& accelerator);

// Whether the guests' kernel gets as far as running a program within `limit`.
bool boots_with(const std::string& accelerator, Duration limit);

// "kvm" if a trial boot works with it, and otherwise "tcg": on some virtual machines /dev/kvm opens
// but cannot run a guest. PROSTORE_GUEST_KVM=off skips the trial. Throws Failure on another value.
const std::string& guest_accelerator();

}  // namespace prostore
