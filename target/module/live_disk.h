#pragma once

#include <unordered_map>

#include <deque>
#include <vector>

#include "target/control/control_server.h"
#include "target/module/tgt_loop.h"
#include "target/scsi/block_command.h"
#include "target/served_disk.h"
#include "target/store_syncer.h"

namespace prostore {

// A served disk inside tgtd. It holds each command until the engine answers it.
class LiveDisk {
 public:
  // tgtd does not limit an initiator's outstanding commands, so the disk does.
  static constexpr int kMaxOutstandingPerClient = 1024;

  LiveDisk(TgtLoop& loop, const TargetConfig& config);

  Engine& engine() { return disk_.engine(); }
  ControlServer& control() { return control_; }
  Duration lease() const { return disk_.config().lease; }
  DiskIdentity identity(int lun) const { return disk_.identity(lun); }
  LunDescription describe(int lun) { return disk_.describe(lun); }
  Bytes block_size() const { return disk_.block_size(); }
  // Says whether the drive's write cache has been turned on or off since the last call.
  bool write_cache_changed();

  // Gives the client that sent the command, and records its session. The session must be open.
  ClientId client_of(const tgt::Command& command);
  // Ends the session's commands as soon as it can. Those that are still queued for a real device
  // move no data. If this was the client's last session, the engine is told that it has left.
  void end_session(std::uint64_t nexus);

  // Executes a command whose plan has an `op`, and hands it back to tgtd when the engine answers.
  // A `durable` command also waits until the store has synced. Gives kOk if the command has
  // started, and otherwise the status with which the engine refused it.
  IoStatus execute(tgt::Command& command, scsi::BlockCommand block, ClientId client, Cause cause,
                   bool durable);

  bool has_commands() const { return spare_.size() < tasks_.size(); }
  // Gives how long before a timer is due the loop should stop sleeping and poll the clock. That is
  // zero while no command is outstanding.
  Duration spin_wanted() const { return has_commands() ? disk_.config().spin : Duration{}; }

 private:
  struct Task {
    tgt::Command* command;  // Null once tgtd has it back.
    Request request;
    std::optional<scsi::BlockCommand> block;
    Instant due;
    int waits;  // Counts what is still awaited: the engine's answer, and perhaps a sync.
    IoStatus synced;
  };

  void end_wait(Task& task);

  TgtLoop& loop_;
  // The tasks are declared before the disk so that they outlive it: it may have I/O in flight on
  // their buffers until it is destroyed.
  std::deque<Task> tasks_;
  std::vector<Task*> spare_;
  ServedDisk disk_;
  StoreSyncer syncer_;
  ControlServer control_;
  std::unordered_map<std::uint64_t, ClientId> clients_;  // By the nexus of each open session.
  bool write_cache_enabled_;
};

}  // namespace prostore
