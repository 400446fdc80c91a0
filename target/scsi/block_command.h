#pragma once

#include "core/extent_set.h"
#include "core/payload.h"
#include "target/scsi/volume.h"

namespace prostore::scsi {

// A SCSI block command as the payload of a request. It must not be moved after `prepare`, since the
// request points to it.
class BlockCommand final : public Payload {
 public:
  // `in` and `out` are the command's data-in and data-out buffers. They must stay valid until the
  // data has moved, which does not happen in this call.
  BlockCommand(const Volume& volume, const BlockCdb& cdb, std::span<std::byte> in,
               std::span<std::byte> out);

  // Gives what the command would do. Without an `op` it ends at once, with the plan's result.
  const Plan& plan() const { return plan_; }

  // Gives a request for the command's first pass, with this as its payload.
  Request prepare();

  IoStatus move(Store& store) override;

  // If the command has failed with a read error, puts the first of its blocks that is in
  // `unreadable` into the sense data.
  void locate_read_error(const ExtentSet& unreadable);

  // Gives the SCSI result of the request, which has ended.
  Result result(const Request& request) const;

 private:
  Volume volume_;
  BlockCdb cdb_;
  std::span<std::byte> in_;
  std::span<std::byte> out_;
  Plan plan_;
  std::vector<Pass> passes_;
  Result moved_;  // How `move` ended, in more detail than a status has.
};

}  // namespace prostore::scsi
