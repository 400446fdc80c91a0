// Include this in place of Linux's own header.
#pragma once

#include <linux/blktrace_api.h>

#include <cstdint>

// Newer versions of that header define this with a type that exists only inside the kernel. The
// actions of the format that prostore reads and writes have 32 bits.
#undef BLK_TC_ACT
#define BLK_TC_ACT(category) (static_cast<std::uint32_t>(category) << BLK_TC_SHIFT)
