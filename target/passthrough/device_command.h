#pragma once

#include "os/aligned_buffer.h"
#include "target/passthrough/passthrough_device.h"
#include "target/scsi/volume.h"

namespace prostore {

// A block command on its way to a real device. A READ, WRITE or PRE-FETCH becomes one asynchronous
// transfer, and any other a procedure in which the volume executes it.
class DeviceCommand {
 public:
  // `volume` is over the device's store. The buffers are the initiator's, and must outlive this.
  DeviceCommand(const scsi::Volume& volume, const scsi::BlockCdb& cdb, std::span<std::byte> in,
                std::span<std::byte> out);

  // What to tell the scheduler. Without an `op`, the command is refused.
  const scsi::Effect& effect() const { return effect_; }
  Payload& payload() { return payload_; }
  // Call when the drive has completed it. A read's data is then in `in`.
  scsi::Result conclude();

 private:
  void prepare_read(std::span<std::byte> in, Bytes size, Bytes block_size);
  void prepare_write(std::span<std::byte> out);

  scsi::Effect effect_;
  Payload payload_;
  AlignedBuffer bounce_;  // For a buffer that O_DIRECT would refuse.
  std::span<std::byte> copy_to_;
};

}  // namespace prostore
