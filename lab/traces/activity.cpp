#include "lab/traces/activity.h"

namespace prostore {
namespace {

// Bounds the memory used, and is far deeper than any device's queue.
constexpr std::size_t kMostOutstanding = 1 << 20;

}  // namespace

void Activity::add(const TraceRecord& record) {
  if (now_ && record.time > busy_until_) {
    add_idle(record.time - busy_until_);
  }
  const Duration now = std::max(now_.value_or(record.time), record.time);
  const Duration latency = record.measured.value_or(Duration{});
  now_ = now;
  busy_until_ = std::max(busy_until_, now + latency);
  // The MSR format writes zero for a latency that is unknown.
  if (latency == Duration{}) {
    return;
  }
  while (!completions_.empty() &&
         (completions_.top() <= now || completions_.size() == kMostOutstanding)) {
    completions_.pop();
  }
  completions_.push(now + latency);
  latency_.add(latency);
  outstanding_sum_ += double(completions_.size());
  most_outstanding_ = std::max(most_outstanding_, completions_.size());
}

double Activity::mean_outstanding() const {
  return latency_.count() == 0 ? 0 : outstanding_sum_ / double(latency_.count());
}

void Activity::add_idle(Duration period) {
  idle_.add(period);
  idle_total_ += period;
  for (LongIdle& kind : long_idle_) {
    if (period >= kind.at_least) {
      ++kind.count;
      kind.total += period;
    }
  }
}

}  // namespace prostore
