#pragma once

#include <deque>
#include <optional>

#include "lab/sim/results/request_log.h"
#include "lab/sim/results/timeline.h"
#include "monitors/workload_monitor.h"

namespace prostore {

// Totals of the completed reads and writes of one client or of several.
struct Tally {
  Traffic reads;
  Traffic writes;
  Instant first_arrival = Instant::max();
  Instant last_completion;

  void add(const Access& access);
  void add(const Tally& other);

  Histogram latency() const;
  Duration duration() const { return std::max(last_completion - first_arrival, Duration{}); }
  // Gives `amount` divided by the duration, or zero if no time has passed.
  double per_second(std::int64_t amount) const {
    return duration() == 0s ? 0 : double(amount) / to_seconds(duration());
  }
};

struct CacheOutcome {
  std::int64_t read_hits = 0;
  std::int64_t read_misses = 0;
  Bytes unwritten;
  std::int64_t blocked_writes = 0;
  Duration longest_dirty{};
};

struct ClientResult {
  std::string name;
  int lun = 1;
  Tally tally;
  Histogram flushes;  // Flushes and discards are kept apart from the tally.
  Histogram discards;
  std::optional<CacheOutcome> cache;
  std::optional<Histogram> batches;  // The time of each whole batch, in a closed loop with pauses.
  // Only synthetic clients have timelines, since a trace can have too many devices.
  Timeline request_timeline;
  Timeline batch_timeline;
};

// Collects each client's results during a run, and optionally logs every request.
class Recorder {
 public:
  // Is told of each completed access.
  using Watcher = std::function<void(int lun, const Access&)>;

  // Logs requests to `log_path` unless it is empty. Throws InputError if the file cannot be made.
  explicit Recorder(const std::string& log_path, Watcher watcher = nullptr);

  // The reference stays valid for as long as the recorder exists.
  ClientResult& add_client(std::string name, int lun);
  // Only reads and writes get an id, a row in the log and a call of the watcher.
  void on_start(Access& access) { access.id = access.moves_data() ? started_++ : -1; }
  void on_done(ClientResult& client, const Access& access);
  bool crowded() const { return log_ && log_->crowded(); }

  // Flushes the log, and gives every client's result. Throws Failure if the log cannot be written.
  std::vector<ClientResult> finish();

 private:
  std::deque<ClientResult> clients_;
  std::optional<RequestLog> log_;
  Watcher watcher_;
  std::int64_t started_ = 0;
};

}  // namespace prostore
