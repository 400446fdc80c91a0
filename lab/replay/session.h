#pragma once

#include "initiator_shim/iscsi/disk.h"
#include "lab/replay/dispatcher.h"
#include "lab/traces/trace_config.h"

namespace prostore::replay {

// The settings of `prostore replay`.
struct Config {
  TraceConfig trace;
  std::string target;  // An iSCSI URL, a block device or a file.
  Pace pace;
  Duration duration{};  // Zero means the whole trace.
  bool allow_writes = false;
  bool reads_only = false;
  bool fill = false;
  std::string initiator = "iqn.2026-12.local.prostore:replay";
  std::string chap_file;

  // Declares every setting except the trace's path and the target.
  void declare(Settings& settings);
};

// One replay of a trace against a target. Unless the trace is a pipe, the constructor reads all of
// it, so that a mistake is reported before anything is written.
class Session {
 public:
  // Opens the target, and checks the settings and the trace against it. Throws InputError or
  // Failure.
  explicit Session(Config config);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  // The number of requests to replay, including flushes and trims. Unknown if the trace is a pipe.
  std::optional<std::int64_t> steps() const { return steps_; }
  // The warnings for the user so far. `run` may add more.
  const std::vector<std::string>& notes() const { return notes_; }

  // Writes every block that the trace reads, as fast as possible, and then flushes the target.
  // Throws InputError or Failure.
  Outcome fill(const OnProgress& on_progress);
  // Replays the trace, and returns when it ends or `on_progress` stops it. Throws InputError or
  // Failure.
  Outcome run(const OnProgress& on_progress);

 private:
  void open_target();
  std::shared_ptr<Script> open_script(Writes writes, const Pace& pace) const;
  Writes writes() const;
  void add_notes(const std::vector<std::string>& notes);

  Config config_;
  std::optional<EventLoop> loop_;  // `loop_` and `disk_` are set only for an iSCSI target.
  std::optional<IscsiDisk> disk_;
  std::unique_ptr<Target> target_;
  std::optional<std::int64_t> steps_;
  std::vector<std::string> notes_;
};

}  // namespace prostore::replay
