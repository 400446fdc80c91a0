#pragma once

#include "initiator_shim/page_cache/kernel_cache.h"

namespace prostore::xen {

// Whether blkfront presents this whole disk.
bool is_virtual_disk(const BlockDevice& disk);

// Applies the PULLs that Dom0 forwards to this DomU's page cache, until the process is asked to
// stop. It waits for a shim in Dom0, and calls `on_ready` when one first answers. Throws Failure.
void run_domu_agent(const BlockDevice& disk, const KernelCacheConfig& config,
                    const std::function<void()>& on_ready);

}  // namespace prostore::xen
