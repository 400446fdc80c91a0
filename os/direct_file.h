#pragma once

#include <filesystem>

#include "core/units.h"
#include "os/file_descriptor.h"

namespace prostore {

// A file or a block device that exists already, opened with O_DIRECT.
struct DirectFile {
  enum class Access { kRead, kWriteIfAllowed };

  // Opens and locks `path`. With `kWriteIfAllowed`, it falls back to read-only if writing is not
  // permitted. Throws Failure if the file or device is mounted, is locked by another server, or
  // backs a loop device. Throws InputError if it cannot be opened or is unfit for direct I/O.
  static DirectFile open(const std::filesystem::path& path, Access access);

  FileDescriptor descriptor;
  bool read_only = false;
  bool is_block_device = false;
  Bytes size;
  Bytes block_size;  // The smallest unit of direct I/O; never larger than a page.
};

}  // namespace prostore
