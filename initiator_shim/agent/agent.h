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

// Obeys signals with the kernel's page cache of a LUN that the kernel attached, until it is asked
// to stop. In Xen's Dom0 it can use the DomUs' instead, and in a DomU it gets the signals from
// Dom0. Calls `on_ready` once their sender knows of it. Throws InputError or Failure.
void run_agent(const AgentConfig& config, const std::function<void()>& on_ready);

}  // namespace prostore
