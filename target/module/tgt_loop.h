#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string_view>

#include "os/event_loop.h"
#include "target/lateness.h"
#include "target/module/tgt_abi.h"
#include "target/scsi/result.h"

namespace prostore {

// Writes to tgtd's log.
void log_to_tgtd(std::string_view message);

// When a command was due, and where to record how late it was.
struct Deadline {
  Instant due;
  Lateness* lateness = nullptr;
};

// Runs an EventLoop inside tgtd's own. There is one, and it lasts as long as the process.
//
// Completing a command can free it and submit others, so commands are never completed from inside
// the engine or one of tgtd's calls: they wait here until tgtd is between events.
class TgtLoop {
 public:
  // `on_settled` runs each time that all finished commands have been handed back to tgtd. It gives
  // how long before the next deadline to stop sleeping, since waking takes tens to hundreds of
  // microseconds.
  explicit TgtLoop(std::function<Duration()> on_settled);

  EventLoop& events() { return events_; }

  // Gives the CPU time of tgtd's thread, less the time that it spent polling for a deadline.
  Duration cpu_time() const;

  // Call this first whenever tgtd calls the module. It advances the clock to the wall time, and
  // arranges for finished commands to be handed back afterwards.
  void enter();

  // Tells tgtd to keep the command until `finish` hands it back.
  static void hold(tgt::Command& command) { command.state |= tgt::Command::kAsynchronous; }

  // Queues the command's result. tgtd gets it when it is next between events, never in this call.
  void finish(tgt::Command& command, const scsi::Result& result, Deadline deadline = {});

 private:
  struct Finished {
    tgt::Command* command;
    scsi::Result result;
    Deadline deadline;
  };
  struct Settling : tgt::ScheduledEvent {
    TgtLoop* loop;
  };

  void settle(bool poll) noexcept;
  void account_for_spin(bool worked, Duration lead);

  EventLoop events_;
  std::function<Duration()> on_settled_;
  std::deque<Finished> finished_;
  std::optional<Instant> spinning_since_;
  Duration spun_{};
  Settling settling_{{}, this};
};

}  // namespace prostore
