#include "emulator/hdd/arbiter.h"

#include <utility>

namespace prostore {
namespace {

// A full cache makes room for a batch of writes, since the head's way there and back would
// otherwise be paid for each.
constexpr double kLowWatermark = 0.95;
// Nobody waits for entries that have merely expired, so their turns are this much shorter.
constexpr int kShorterForExpired = 16;

}  // namespace

Arbiter::Job Arbiter::choose(Instant now, const Waiting& waiting) {
  review_cache(now, waiting);
  const bool urgent = crowded_ || waiting.write || cache_.has_due() || cache_.has_to_log();
  if (queue_.empty()) {
    const bool idle = firmware_.write_cache_idle_wait == 0s || now >= idle_from();
    return urgent || idle ? cache_job(now) : Job{};
  }
  const bool only_expired =
      takes_turns() && urgent && !crowded_ && !waiting.write && !waiting.flush;
  const int divisor = only_expired && now >= turn_end_ ? kShorterForExpired : 1;
  // Overdue commands get only every other access, so that an overloaded queue is still sorted.
  if (!std::exchange(served_overdue_, false) &&
      now - queue_.waiting_since() >= firmware_.queue_deadline / divisor) {
    served_overdue_ = true;
    turn_end_ = urgent && now >= turn_end_ ? now + firmware_.queue_turn / divisor : turn_end_;
    return command_job(CommandQueue::oldest());
  }
  return urgent ? contest(now, waiting) : command_job(queue_.best(now, false));
}

void Arbiter::review_cache(Instant now, const Waiting& waiting) {
  crowded_ = is_overdue(waiting.write, now) ||
             (crowded_ && (waiting.write || cache_.fill() > kLowWatermark));
  due_since_ = cache_.has_due() || cache_.has_to_log() ? std::optional(due_since_.value_or(now))
                                                       : std::nullopt;
}

Arbiter::Job Arbiter::contest(Instant now, const Waiting& waiting) const {
  const bool flush_goes_whole = takes_turns() || cache_.has_to_log();
  if (flush_goes_whole && waiting.flush && queue_.waiting_since() < *waiting.flush) {
    return command_job(CommandQueue::oldest());  // Such a flush overtakes no command.
  }
  if (takes_turns()) {
    const bool starved = is_overdue(waiting.write, now) || is_overdue(waiting.flush, now);
    return now < turn_end_ && !starved ? command_job(queue_.best(now, false)) : cache_job(now);
  }
  const Job cache = cache_job(now);
  if (crowded_ || is_overdue(due_since_, now) || cache.kind == Job::Kind::kAppend) {
    return cache;
  }
  const Candidate command = queue_.best(now, true);
  return cache.entry.cost < command.cost ? cache : command_job(command);
}

Arbiter::Job Arbiter::cache_job(Instant now) const {
  return cache_.has_to_log() ? Job{Job::Kind::kAppend}
                             : Job{.kind = Job::Kind::kDestage, .entry = cache_.best(now)};
}

}  // namespace prostore
