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

  // Fires the earliest timer; false if none is running. Equal deadlines fire in starting order.
  bool step();
  // Fires every timer that is due by `time`. Time never moves backwards.
  void advance_to(Instant time);
  void advance_by(Duration duration) { advance_to(now_ + duration); }

 private:
  friend class Timer;

  Instant now_;
  std::vector<Timer*> running_;  // Latest deadline first.
};

// Calls its action once for each start. It must not outlive its clock, nor be destroyed by its
// own action.
class Timer {
 public:
  Timer(Clock& clock, std::function<void()> action);
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;
  ~Timer() { cancel(); }

  // Replaces any earlier deadline. One in the past fires at the clock's next step.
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
