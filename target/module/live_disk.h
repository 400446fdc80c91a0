#pragma once

#include <absl/container/flat_hash_map.h>

#include <deque>
#include <vector>

#include "target/control/control_server.h"
#include "target/module/tgt_loop.h"
#include "target/passthrough/device_command.h"
#include "target/scsi/volume.h"
#include "target/served_disk.h"
#include "target/store_syncer.h"

namespace prostore {

// A served disk inside tgtd: it holds each command for as long as the engine says.
class LiveDisk {
 public:
  // tgtd does not limit an initiator's outstanding commands, so the disk does.
  static constexpr int kMaxOutstandingPerClient = 1024;

  struct Timing {
    scsi::Effect effect;
    ClientId client;
    Cause cause;
    bool durable;  // It also waits for a persistent store to sync.
  };

  LiveDisk(TgtLoop& loop, const TargetConfig& config);

  Engine& engine() { return disk_.engine(); }
  Store& store() { return disk_.store(); }
  ControlServer& control() { return control_; }
  bool is_device() { return disk_.device() != nullptr; }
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

  void finish_in_time(tgt::Command& command, const Timing& timing);
  // For a real device, where no data has moved yet.
  void finish_at_device(tgt::Command& command, const Timing& timing, DeviceCommand work);
  bool has_commands() const { return spare_.size() < tasks_.size(); }
  // An idle disk sleeps through to its timers.
  Duration spin_wanted() const { return has_commands() ? disk_.config().spin : Duration{}; }

 private:
  struct Task {
    tgt::Command* command;  // Null once tgtd has it back.
    Request request;
    scsi::Result result;
    std::optional<Op> then_op;
    Instant due;
    int waits;
    std::int64_t power_losses;  // When it arrived.
    std::optional<DeviceCommand> work;
  };

  // Null for a command that takes no time, which it finishes.
  Task* start_task(tgt::Command& command, const Timing& timing);
  void submit(Task& task, Op op);
  void end_wait(Task& task);
  void conclude(Task& task);

  TgtLoop& loop_;
  // Before the disk, which may have I/O in flight on their buffers until it is destroyed.
  std::deque<Task> tasks_;
  std::vector<Task*> spare_;
  ServedDisk disk_;
  StoreSyncer syncer_;
  ControlServer control_;
  absl::flat_hash_map<std::uint64_t, ClientId> clients_;  // By the nexus of each open session.
  bool write_cache_enabled_;
};

}  // namespace prostore
