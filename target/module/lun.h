#pragma once

#include <array>
#include <map>

#include "target/module/live_disk.h"
#include "target/module/signal_channel.h"
#include "target/scsi/session_fence.h"

namespace prostore {

// One of tgtd's logical units, backed by one LUN of a disk. While it exists, it also intercepts
// some commands that tgtd would answer without asking the backing store.
class Lun {
 public:
  // `hook` is a handler that tgtd can call, and that calls this Lun's `intercept`.
  Lun(TgtLoop& loop, LiveDisk& disk, int number, tgt::Unit& unit, tgt::Handler hook);
  Lun(const Lun&) = delete;
  Lun& operator=(const Lun&) = delete;
  ~Lun();

  const LiveDisk& disk() const { return disk_; }
  int number() const { return number_; }

  // Runs a block command that tgtd has checked. The result always goes back through
  // TgtLoop::finish. A command that must wait for a lease, or for data from a shim, is retried from
  // a timer.
  void submit(tgt::Command& command);
  // Handles MODE SENSE, MODE SELECT, VERIFY, READ BUFFER, WRITE BUFFER and GET LBA STATUS. Gives
  // the SCSI status, or else holds the command, gives zero, and finishes it through the loop.
  int intercept(int host, tgt::Command& command);

  // Answers the session's held poll, and aborts its commands that are waiting for a retry.
  void end_session(std::uint64_t nexus);
  // The write cache is set in two places: at the drive, which all its LUNs share, and in this
  // unit's caching page, which MODE SELECT and tgtadm change. Whichever has changed since the last
  // call wins. Gives the setting.
  bool reconcile_write_cache();

 private:
  int verify(int host, tgt::Command& command);
  int sense_or_select_mode(int host, tgt::Command& command);
  bool must_be_durable(const scsi::Plan& plan);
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
  std::array<tgt::Operation, 256> original_operations_;  // tgtd's, as they were.
  std::vector<tgt::ServiceAction> service_actions_;
  bool write_cache_shown_;
  std::vector<tgt::Command*> parked_;  // These wait for data from a shim, or for a lease.
  Timer retry_timer_;
  // Says when each parked command that needs a lease began to wait.
  std::map<tgt::Command*, Instant> awaiting_lease_;
  bool warned_of_lease_ = false;
};

}  // namespace prostore
