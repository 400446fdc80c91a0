#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/units.h"

namespace prostore {

class Timer;

// Time that moves only when it is told to. A simulation jumps from deadline to deadline; a live
// program advances it to the wall clock. Either way a timer sees `now()` equal to its deadline,
// so a late wake-up never leaks into the model.
class Clock {
 public:
  Clock() = default;
  Clock(const Clock&) = delete;
  Clock& operator=(const Clock&) = delete;

  Instant now() const { return now_; }
  std::optional<Instant> next_deadline() const;

  // Moves to the earliest deadline and fires that timer. Gives false if no timer is running. Timers
  // with equal deadlines fire in the order in which they were started.
  bool step();
  // Fires every timer that is due by `time`. Time never moves backwards.
  void advance_to(Instant time);
  void advance_by(Duration duration) { advance_to(now_ + duration); }

 private:
  friend class Timer;

  Instant now_;
  std::vector<Timer*> running_;  // Latest deadline first.
};

// A one-shot timer, which calls its action once each time that it is started. It must not outlive
// its clock, nor be destroyed by its own action.
class Timer {
 public:
  Timer(Clock& clock, std::function<void()> action);
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;
  ~Timer() { cancel(); }

  // Replaces any earlier deadline. A deadline in the past fires at the clock's next step.
  void start_at(Instant deadline);
  void start_after(Duration delay) { start_at(clock_.now() + delay); }
  void cancel();
  bool running() const { return running_; }

 private:
  friend class Clock;

  Clock& clock_;
  std::function<void()> action_;
  Instant deadline_;
  bool running_ = false;
};

}  // namespace prostore
