#pragma once

#include <string>

#include "initiator_shim/agent/claimed_disk.h"

struct sg_io_hdr;

namespace prostore {

// A SCSI disk that this process alone polls.
class ScsiDisk {
 public:
  // Throws InputError or Failure.
  explicit ScsiDisk(const ClaimedDisk& disk);

  const BlockDevice& device() const { return device_; }
  std::string name() const { return device_.node(); }

  // SG_IO, from any thread. Gives zero or an errno.
  int execute(sg_io_hdr& command) const;
  // Throws Failure if the disk has gone, or if polling it would now hold up its I/O.
  void check() const;

 private:
  BlockDevice device_;
  FileDescriptor file_;
};

}  // namespace prostore
