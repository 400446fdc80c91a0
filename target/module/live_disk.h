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

// A served disk inside tgtd: it holds each command for as long as the engine says.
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
  // Whether the drive's write cache has been turned on or off since the last call.
  bool write_cache_changed();

  // The client that sent the command, whose session has not ended.
  ClientId client_of(const tgt::Command& command);
  // Nothing of the session acts after this: its commands end as soon as they can, and those that
  // wait for a real device move no data.
  void end_session(std::uint64_t nexus);

  // Executes a command whose effect has an `op`, and hands it back to tgtd when the engine answers.
  // A `durable` command also waits until the store has synced. Gives kOk if the command has
  // started, and otherwise the status with which the engine refused it.
  IoStatus execute(tgt::Command& command, scsi::BlockCommand block, ClientId client, Cause cause,
                   bool durable);

  bool has_commands() const { return spare_.size() < tasks_.size(); }
  // An idle disk sleeps through to its timers.
  Duration spin_wanted() const { return has_commands() ? disk_.config().spin : Duration{}; }

 private:
  struct Task {
    tgt::Command* command;  // Null once tgtd has it back.
    Request request;
    std::optional<scsi::BlockCommand> block;
    Instant due;
    int waits;  // For the engine, and perhaps for a sync.
    IoStatus synced;
  };

  void end_wait(Task& task);

  TgtLoop& loop_;
  // Before the disk, which may have I/O in flight on their buffers until it is destroyed.
  std::deque<Task> tasks_;
  std::vector<Task*> spare_;
  ServedDisk disk_;
  StoreSyncer syncer_;
  ControlServer control_;
  std::unordered_map<std::uint64_t, ClientId> clients_;  // By the nexus of each open session.
  bool write_cache_enabled_;
};

}  // namespace prostore
