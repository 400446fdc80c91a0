#pragma once

#include <string>

#include "os/block_device.h"

namespace prostore {

// A whole disk that has no agent but this process.
class ClaimedDisk {
 public:
  // A partition stands for its disk. Throws InputError or Failure.
  explicit ClaimedDisk(const std::string& path);

  const BlockDevice& device() const { return device_; }
  // As the user spelled it.
  const std::string& path() const { return path_; }

 private:
  std::string path_;
  BlockDevice device_;
  FileDescriptor lock_;
};

}  // namespace prostore
