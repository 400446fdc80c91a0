#pragma once

#include <array>
#include <map>

#include "target/module/live_disk.h"
#include "target/module/signal_channel.h"
#include "target/scsi/session_fence.h"

namespace prostore {

// One of tgtd's units, backed by a part of a disk. While it exists it takes over the commands that
// tgtd would otherwise answer without the store.
class Lun {
 public:
  // `hook` is a handler that tgtd can call, and that calls this Lun's `intercept`.
  Lun(TgtLoop& loop, LiveDisk& disk, int number, tgt::Unit& unit, tgt::Handler hook);
  Lun(const Lun&) = delete;
  Lun& operator=(const Lun&) = delete;
  ~Lun();

  const LiveDisk& disk() const { return disk_; }
  int number() const { return number_; }

  // A block command that tgtd has checked. It is finished through the loop.
  void submit(tgt::Command& command);
  // Gives the status, unless it holds the command.
  int intercept(int host, tgt::Command& command);
  void end_session(std::uint64_t nexus);
  // The write cache is set in two places: at the drive, which all its LUNs share, and in this
  // unit's caching page, which MODE SELECT and tgtadm change. Whichever has changed since the last
  // call wins. Gives the setting.
  bool reconcile_write_cache();

 private:
  int verify(int host, tgt::Command& command);
  int sense_or_select_mode(int host, tgt::Command& command);
  bool must_be_durable(const scsi::Effect& effect);
  scsi::Result admit(const tgt::Command& command, const scsi::BlockCdb& cdb, ClientId client);
  void await_lease(tgt::Command& command, ClientId client, Instant since);
  bool park(tgt::Command& command);
  void retry_parked();
  scsi::Result get_lba_status(tgt::Command& command);

  TgtLoop& loop_;
  LiveDisk& disk_;
  int number_;
  tgt::Unit& unit_;
  ObservedStore store_;  // Only GET LBA STATUS looks at it. Data moves in the engine.
  scsi::Volume volume_;
  SignalChannel signals_;
  scsi::SessionFence fence_;
  std::array<tgt::Operation, 256> own_operations_;  // tgtd's, as they were.
  std::vector<tgt::ServiceAction> service_actions_;
  bool write_cache_shown_;
  std::vector<tgt::Command*> parked_;  // For data from a shim, or for a lease.
  Timer retry_timer_;
  std::map<tgt::Command*, Instant> awaiting_lease_;  // Among the parked ones, and since when.
  bool warned_of_lease_ = false;
};

}  // namespace prostore
