#pragma once

#include <functional>
#include <string>

#include "initiator_shim/cache_config.h"
#include "initiator_shim/page_cache/kernel_cache.h"
#include "initiator_shim/xen/config.h"

namespace prostore {

struct AgentConfig {
  std::string device;
  Bytes keep = kDefaultKeepRoom;
  KernelCacheConfig kernel;
  xen::Config xen;

  void declare(Settings& settings) {
    declare_keep(settings, keep);
    kernel.declare(settings);
    xen.declare(settings);
  }
};

// Applies the target's signals to the kernel's page cache of a LUN that the kernel's own initiator
// attached, until the process is asked to stop. With `config.xen` in Dom0, it forwards PULLs to the
// DomUs instead. On a DomU's virtual disk, it gets its signals from Dom0. Calls `on_ready` once the
// sender of the signals has answered. Throws InputError or Failure.
void run_agent(const AgentConfig& config, const std::function<void()>& on_ready);

}  // namespace prostore
