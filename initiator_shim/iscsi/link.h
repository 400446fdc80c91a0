#pragma once

#include "initiator_shim/block_link.h"
#include "initiator_shim/iscsi/session.h"

namespace prostore {

// Turns block I/O into SCSI commands. It works with any iSCSI disk, and splits requests that exceed
// the disk's limit for one command.
class IscsiLink final : public BlockLink {
 public:
  // Runs `loop` until it has learnt the LUN's size and limits. Throws Failure if the LUN is not a
  // disk, or has an unsupported block size.
  IscsiLink(EventLoop& loop, ScsiTransport& session);

  const LunInfo& lun() const override { return lun_; }
  void read(Lba start, std::span<std::byte> data, Cause cause, Done done) override;
  void write(Lba start, std::span<const std::byte> data, Cause cause, Done done) override;
  void write_through(Lba start, std::span<const std::byte> data, Done done) override;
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
