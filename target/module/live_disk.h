#pragma once

#include <deque>
#include <vector>

#include "target/control/control_server.h"
#include "target/module/tgt_loop.h"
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

  void finish_in_time(tgt::Command& command, const Timing& timing);
  bool has_commands() const { return spare_.size() < tasks_.size(); }
  // An idle disk sleeps through to its timers.
  Duration spin_wanted() const { return has_commands() ? disk_.config().spin : Duration{}; }

 private:
  struct Task {
    tgt::Command* command;
    Request request;
    scsi::Result result;
    std::optional<Op> then_op;
    Instant due;
    int waits;
  };

  Task& take_task();
  void submit(Task& task, Op op);
  void end_wait(Task& task);

  TgtLoop& loop_;
  ServedDisk disk_;
  StoreSyncer syncer_;
  ControlServer control_;
  std::deque<Task> tasks_;
  std::vector<Task*> spare_;
};

}  // namespace prostore
