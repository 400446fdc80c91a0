#pragma once

#include "initiator_shim/block_link.h"
#include "initiator_shim/iscsi/session.h"

namespace prostore {

// Block I/O as SCSI commands. It works with any iSCSI disk, and splits what is longer than the disk
// takes in one command.
class IscsiLink final : public BlockLink {
 public:
  // Runs `loop` until it has learnt the LUN's size and limits. Throws Failure.
  IscsiLink(EventLoop& loop, ScsiTransport& session);

  const LunInfo& lun() const override { return lun_; }
  void read(Lba start, std::span<std::byte> data, Cause cause, Done done) override;
  void write(Lba start, std::span<const std::byte> data, Cause cause, Done done) override;
  void flush(Done done) override;
  void discard(Extent extent, Done done) override;
  void check(std::span<const PushedExtent> extents, Done done) override;

 private:
  std::vector<std::byte> block_cdb(std::uint8_t opcode, Extent extent, Cause cause) const;
  void submit(ScsiCommand command, Done done);

  ScsiTransport& session_;
  LunInfo lun_;
  Sectors longest_transfer_;
  Sectors longest_write_same_;
};

}  // namespace prostore
