#pragma once

#include <array>
#include <queue>

#include "core/histogram.h"
#include "lab/traces/trace_reader.h"

namespace prostore {

// Measures the latency, idle periods and queue depth of a trace, with all its devices taken
// together. A request without a measured time is taken to complete at once.
class Activity {
 public:
  // The number and total length of the idle periods that lasted `at_least` this long.
  struct LongIdle {
    Duration at_least;
    std::int64_t count = 0;
    Duration total{};
  };

  // Records should come in order of time. One that is out of order gets the latest time seen so
  // far.
  void add(const TraceRecord& record);

  const Histogram& latency() const { return latency_; }
  // The lengths of the periods with nothing outstanding, between the first arrival and the last.
  const Histogram& idle() const { return idle_; }
  Duration idle_total() const { return idle_total_; }
  const auto& long_idle() const { return long_idle_; }

  // The mean number of requests outstanding when a measured request arrives, including that
  // request.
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
