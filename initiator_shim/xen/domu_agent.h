#pragma once

#include "initiator_shim/page_cache/kernel_cache.h"

namespace prostore::xen {

// Whether blkfront presents this whole disk.
bool is_virtual_disk(const BlockDevice& disk);

// Obeys the PULLs that Dom0 forwards with the kernel's page cache, until it is asked to stop. It
// waits for a shim in Dom0, and calls `on_ready` when the first has answered. Throws Failure.
void run_domu_agent(const BlockDevice& disk, const KernelCacheConfig& config,
                    const std::function<void()>& on_ready);

}  // namespace prostore::xen
