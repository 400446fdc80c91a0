#pragma once

#include <ctime>

#include "initiator_shim/cache.h"

struct fuse_lowlevel_ops;

namespace prostore {

// A FUSE folder with one file, which is the LUN. The file behaves like a block device: its size is
// fixed, and truncating it does nothing. The kernel caches none of it, so the shim's cache is the
// only one, and a PULL can reach every dirty byte.
struct DiskFile {
  static constexpr const char* kName = "disk";

  // Their user data is a DiskFile. Each starts its work and returns; the reply follows later.
  static const fuse_lowlevel_ops& operations();

  Cache& cache;
  bool accepts_writes = true;  // Cleared for the last write-back.
  std::time_t created = std::time(nullptr);
};

}  // namespace prostore
