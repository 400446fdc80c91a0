#pragma once

#include <string>

#include "initiator_shim/agent/claimed_disk.h"

struct sg_io_hdr;

namespace prostore {

// A claimed SCSI disk, opened for SG_IO.
class ScsiDisk {
 public:
  // Throws InputError if the disk is not a SCSI disk, and Failure if it fails `check` or cannot be
  // opened.
  explicit ScsiDisk(const ClaimedDisk& disk);

  const BlockDevice& device() const { return device_; }
  std::string name() const { return device_.node(); }

  // Runs one SG_IO command, and blocks until it ends. Any thread may call this. Returns zero, or
  // the ioctl's errno.
  int execute(sg_io_hdr& command) const;
  // Throws Failure if the disk has gone, or if its queue is so shallow that polls would delay its
  // other I/O.
  void check() const;

 private:
  BlockDevice device_;
  FileDescriptor file_;
};

}  // namespace prostore
