#pragma once

#include "initiator_shim/iscsi/disk.h"
#include "lab/replay/dispatcher.h"
#include "lab/traces/trace_config.h"

namespace prostore::replay {

// All that `prostore replay` is told.
struct Config {
  TraceConfig trace;
  std::string target;  // An iSCSI URL, a block device or a file.
  Pace pace;
  Duration duration{};  // Zero: to the trace's end.
  bool allow_writes = false;
  bool reads_only = false;
  bool fill = false;
  std::string initiator = "iqn.2026-12.local.prostore:replay";
  std::string chap_file;

  // Neither the trace's path nor the target.
  void declare(Settings& settings);
};

// A trace and a target that have been checked against each other. A trace in a file is read through
// first, so that a mistake in it shows before anything is written.
class Session {
 public:
  // Throws InputError or Failure.
  explicit Session(Config config);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  // Flushes and trims too. None for a pipe.
  std::optional<std::int64_t> steps() const { return steps_; }
  // For the user: all that is known by now.
  const std::vector<std::string>& notes() const { return notes_; }

  // These throw InputError or Failure. The first writes each block that the trace reads.
  Outcome fill(const OnProgress& on_progress);
  Outcome run(const OnProgress& on_progress);

 private:
  void open_target();
  std::shared_ptr<Script> open_script(Writes writes, const Pace& pace) const;
  Writes writes() const;
  void add_notes(const std::vector<std::string>& notes);

  Config config_;
  std::optional<EventLoop> loop_;  // These two only for an iSCSI URL.
  std::optional<IscsiDisk> disk_;
  std::unique_ptr<Target> target_;
  std::optional<std::int64_t> steps_;
  std::vector<std::string> notes_;
};

}  // namespace prostore::replay
