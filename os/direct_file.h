#pragma once

#include <filesystem>

#include "core/units.h"
#include "os/file_descriptor.h"

namespace prostore {

// A file or a block device that exists already, opened with O_DIRECT.
struct DirectFile {
  enum class Access { kRead, kWriteIfAllowed };

  // Refuses one that is mounted, served or behind a loop device. Throws InputError or Failure.
  static DirectFile open(const std::filesystem::path& path, Access access);

  FileDescriptor descriptor;
  bool read_only = false;
  bool is_block_device = false;
  Bytes size;
  Bytes block_size;  // The least that it transfers; a page at most.
};

}  // namespace prostore
