#pragma once

#include <string>

#include "os/block_device.h"

namespace prostore {

// Holds a lock on a whole disk, so that no second agent can run on it.
class ClaimedDisk {
 public:
  // If `path` is a partition, claims the disk that holds it. Throws InputError if `path` is not a
  // block device, and Failure if the process lacks privileges or the disk already has an agent.
  explicit ClaimedDisk(const std::string& path);

  const BlockDevice& device() const { return device_; }
  // The path as the user gave it.
  const std::string& path() const { return path_; }

 private:
  std::string path_;
  BlockDevice device_;
  FileDescriptor lock_;
};

}  // namespace prostore
