#pragma once

#include <array>
#include <queue>

#include "core/histogram.h"
#include "lab/traces/trace_reader.h"

namespace prostore {

// When the traced devices, taken together, had work and how much. A request without a measured time
// is taken to complete at once.
class Activity {
 public:
  struct LongIdle {
    Duration at_least;
    std::int64_t count = 0;
    Duration total{};
  };

  // In order of time. One that is earlier than the last is taken to come with it.
  void add(const TraceRecord& record);

  const Histogram& latency() const { return latency_; }
  // The times between the first arrival and the last with nothing outstanding.
  const Histogram& idle() const { return idle_; }
  Duration idle_total() const { return idle_total_; }
  const auto& long_idle() const { return long_idle_; }

  // As each measured request finds it, itself included.
  double mean_outstanding() const;
  std::size_t most_outstanding() const { return most_outstanding_; }

 private:
  void add_idle(Duration period);

  std::optional<Duration> now_;
  Duration busy_until_{};
  std::priority_queue<Duration, std::vector<Duration>, std::greater<>> completions_;
  Histogram latency_;
  Histogram idle_;
  Duration idle_total_{};
  std::array<LongIdle, 4> long_idle_{{{10ms}, {100ms}, {1s}, {10s}}};
  double outstanding_sum_ = 0;
  std::size_t most_outstanding_ = 0;
};

}  // namespace prostore
