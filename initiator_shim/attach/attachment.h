#pragma once

#include <functional>
#include <optional>
#include <string>

#include "initiator_shim/cache_config.h"
#include "initiator_shim/page_cache/kernel_cache.h"
#include "initiator_shim/xen/config.h"

namespace prostore {

struct AttachConfig {
  std::string url;
  std::string folder;
  std::string initiator;  // Empty: a name made from the host and the process.
  std::string chap_file;
  Duration reconnect = 2min;  // As open-iscsi's replacement_timeout.
  // Zero means no cache. If unset, a file gets `cache.capacity` and a loop device gets no cache.
  std::optional<Bytes> cache_size;
  CacheConfig cache;
  bool loop = false;
  KernelCacheConfig kernel;
  xen::Config xen;

  void declare(Settings& settings);
};

// Presents a LUN as a file or a loop device, and calls `on_ready` with its path. When the process
// is asked to stop, it detaches, writes back and returns. Throws InputError for a bad
// configuration, and Failure for other errors, including data that could not be written.
void run_attachment(const AttachConfig& config,
                    const std::function<void(const std::string& path)>& on_ready);

}  // namespace prostore
