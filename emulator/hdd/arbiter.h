#pragma once

#include <optional>

#include "emulator/hdd/command_queue.h"
#include "emulator/hdd/write_cache.h"

namespace prostore {

// Decides whether a command or the write cache gets the head next.
//
// Commands come first, and the cache uses the time that they leave, until the cache has urgent
// work: a write waits for room, a flush waits, or entries have expired. A drive then does one of
// two things. Without a `queue.turn`, the cache competes with the commands by positioning time.
// With one, the cache keeps the head until a command has waited for `queue.deadline`, and the
// commands then come first for a turn. In both cases, whatever has waited for the deadline is
// served.
class Arbiter {
 public:
  // When the oldest write without room, and the oldest flush, began to wait.
  struct Waiting {
    std::optional<Instant> write;
    std::optional<Instant> flush;
  };

  struct Job {
    enum class Kind { kNone, kCommand, kDestage, kAppend };

    Kind kind = Kind::kNone;
    Candidate command;
    WriteCache::Choice entry;
  };

  Arbiter(const Firmware& firmware, const CommandQueue& queue, const WriteCache& cache)
      : firmware_(firmware), queue_(queue), cache_(cache) {}

  // Says that the host keeps the drive busy until `time`.
  void note_activity(Instant time) { active_until_ = std::max(active_until_, time); }
  // Says that a write has found the cache full.
  void note_full_cache() { crowded_ = crowded_ || takes_turns(); }

  // Gives the head's next job, which the caller must start. Call it only while there is a command
  // or a cached write. If there is no job yet, ask again at `idle_from`.
  Job choose(Instant now, const Waiting& waiting);
  Instant idle_from() const {
    return active_until_ +
           std::min(firmware_.write_cache_idle_wait, firmware_.write_cache_deadline);
  }

 private:
  bool takes_turns() const { return firmware_.queue_turn > 0s; }
  bool is_overdue(std::optional<Instant> since, Instant now) const {
    return since && now - *since >= firmware_.queue_deadline;
  }
  void review_cache(Instant now, const Waiting& waiting);
  Job contest(Instant now, const Waiting& waiting) const;
  Job cache_job(Instant now) const;
  static Job command_job(Candidate command) { return {Job::Kind::kCommand, command}; }

  const Firmware& firmware_;
  const CommandQueue& queue_;
  const WriteCache& cache_;
  Instant active_until_;
  Instant turn_end_;
  bool crowded_ =
      false;  // The cache has been full, and keeps the head until it has made some room.
  std::optional<Instant> due_since_;
  bool served_overdue_ = false;
};

}  // namespace prostore
