#pragma once

#include "lab/replay/script.h"

namespace prostore::replay {

// Decides when each step is due. Like CaR's system monitor (thesis 6.5), it tracks the outstanding
// requests and their recent latency.
class Pacer {
 public:
  Pacer(const Pace& pace, Instant start)
      : pace_(pace), start_(start), last_issue_(start), last_completion_(start) {}

  // Returns when `step` should be issued, or nullopt if it must wait for a request to complete.
  std::optional<Instant> due(const Step& step) const {
    if (is_full()) {
      return std::nullopt;
    }
    if (pace_.mode == Mode::kFast) {
      return at_once();
    }
    // Times count from the start, not from the previous step, so that lateness cannot add up.
    return pace_.mode == Mode::kLoad || step.closed_loop ? due_by_load(step) : start_ + step.time;
  }

  void on_issue(const Step& step, Instant time) {
    ++outstanding_;
    last_issue_ = time;
    last_step_time_ = step.time;
  }

  void on_complete(Duration latency, Instant time) {
    --outstanding_;
    last_completion_ = std::max(last_completion_, time);
    recent_latency_ += (latency - recent_latency_) / kLatenciesAveraged;
  }

  int outstanding() const { return outstanding_; }
  bool is_full() const { return outstanding_ >= pace_.most_outstanding(); }

 private:
  static constexpr int kLatenciesAveraged = 16;

  Instant at_once() const { return std::max(last_issue_, last_completion_); }

  // Thesis 6.6.2: a step is issued once no more requests are outstanding than in the trace. It
  // keeps its gap from the previous step only if nothing is likely to complete meanwhile. Unlike
  // the thesis, we always keep an idle period, since waiting with nothing outstanding cannot lower
  // the load.
  std::optional<Instant> due_by_load(const Step& step) const {
    const int wanted = step.load.value_or(0);
    if (outstanding_ > wanted) {
      return std::nullopt;
    }
    if (wanted == 0) {
      return last_completion_ + step.idle;
    }
    const Duration gap = step.time - last_step_time_;
    const bool can_wait = outstanding_ == wanted && recent_latency_ / outstanding_ > gap;
    return can_wait ? std::max(last_issue_ + gap, at_once()) : at_once();
  }

  Pace pace_;
  Instant start_;
  Instant last_issue_;
  Instant last_completion_;
  Duration last_step_time_{};
  Duration recent_latency_{};
  int outstanding_ = 0;
};

}  // namespace prostore::replay
