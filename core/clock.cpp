#include "core/clock.h"

#include <utility>

namespace prostore {

std::optional<Instant> Clock::next_deadline() const {
  if (running_.empty()) {
    return std::nullopt;
  }
  return running_.back()->deadline_;
}

bool Clock::step() {
  if (running_.empty()) {
    return false;
  }
  Timer& timer = *running_.back();
  running_.pop_back();
  timer.running_ = false;
  now_ = timer.deadline_;
  timer.action_();
  return true;
}

void Clock::advance_to(Instant time) {
  while (!running_.empty() && running_.back()->deadline_ <= time) {
    step();
  }
  now_ = std::max(now_, time);
}

Timer::Timer(Clock& clock, std::function<void()> action)
    : clock_(clock), action_(std::move(action)) {}

void Timer::start_at(Instant deadline) {
  cancel();
  deadline_ = std::max(deadline, clock_.now());
  running_ = true;
  const auto place = std::ranges::partition_point(
      clock_.running_, [this](const Timer* other) { return other->deadline_ > deadline_; });
  clock_.running_.insert(place, this);
}

void Timer::cancel() {
  if (std::exchange(running_, false)) {
    std::erase(clock_.running_, this);
  }
}

}  // namespace prostore
