#pragma once

#include <ctime>

#include "initiator_shim/lun_file.h"

struct fuse_lowlevel_ops;

namespace prostore {

// A FUSE folder with one file, which is the LUN. The file behaves like a block device: its size is
// fixed, and truncating it does nothing. The kernel caches none of it, so every dirty byte is in
// the shim, where a PULL can reach it.
struct DiskFile {
  static constexpr const char* kName = "disk";

  // The FUSE handlers. The session's user data must point to a DiskFile. A handler that does I/O
  // starts it and returns, and replies when it completes.
  static const fuse_lowlevel_ops& operations();

  LunFile content;
  std::time_t created = std::time(nullptr);
};

}  // namespace prostore
