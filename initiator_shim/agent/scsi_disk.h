#pragma once

#include <string>

#include "os/block_device.h"

struct sg_io_hdr;

namespace prostore {

// A SCSI disk that this process alone polls.
class ScsiDisk {
 public:
  // A partition stands for its disk. Throws InputError or Failure.
  explicit ScsiDisk(const std::string& path);

  const BlockDevice& device() const { return device_; }
  std::string name() const { return device_.node(); }

  // SG_IO, from any thread. Gives zero or an errno.
  int execute(sg_io_hdr& command) const;
  // Throws Failure if the disk has gone, or if polling it would now hold up its I/O.
  void check() const;

 private:
  BlockDevice device_;
  FileDescriptor lock_;
  FileDescriptor file_;
};

}  // namespace prostore
