#pragma once

#include <deque>

#include "core/histogram.h"
#include "lab/replay/script.h"

namespace prostore::replay {

// A histogram of the load: how many other requests were outstanding when each request was issued.
class LoadProfile {
 public:
  void add(int outstanding);

  const std::vector<std::int64_t>& counts() const { return counts_; }
  std::int64_t total() const { return total_; }
  // Both return zero if nothing was added.
  double mean() const;
  int percentile(double percent) const;

 private:
  std::vector<std::int64_t> counts_;
  std::int64_t total_ = 0;
};

// One quantity twice: as the trace has it, scaled to the replay's speed, and as it was replayed.
template <class T>
struct Both {
  T trace{};
  T replay{};
};

// Measures how faithfully a replay follows its trace (thesis 6.7), in bounded memory.
//
// A gap is the time between two consecutive requests, and its error is the replay's gap less the
// trace's. Lateness is how long after its due time a request was issued.
class Accuracy {
 public:
  struct Window {
    Both<std::int64_t> requests;
    // Both are sums over the requests that fall in this window in the trace.
    Duration gap_error{};
    Duration lateness{};
  };

  // Records that `step` was issued at `time`, counted from the replay's start. `outstanding` does
  // not include this step.
  void on_issue(const Step& step, Duration time, Duration lateness, int outstanding);

  std::int64_t steps() const { return lateness_.count(); }
  // One second at first. It doubles whenever a long replay would have too many windows.
  Duration window_length() const { return window_length_; }
  const std::vector<Window>& windows() const { return windows_; }
  // The time of the latest step, counted from the start.
  const Both<Duration>& span() const { return last_time_; }
  // Sums, over the windows, the absolute difference between the trace's and the replay's request
  // counts, and divides by the number of requests.
  double iops_error() const;

  const Histogram& lateness() const { return lateness_; }
  // The median lateness of the first thousand steps, and of the last thousand.
  Duration early_lateness() const;
  Duration late_lateness() const;

  const Both<Histogram>& gaps() const { return gaps_; }
  const Histogram& gap_errors() const { return gap_errors_; }
  // The largest error in a window's mean gap.
  Duration worst_window_gap_error() const;

  const Both<LoadProfile>& load() const { return load_; }
  // The mean absolute difference between a request's load in the trace and in the replay. Returns
  // nullopt if the trace has no latencies.
  std::optional<double> load_error() const;

 private:
  Window& window_at(Duration time);

  Duration window_length_ = 1s;
  std::vector<Window> windows_;
  Both<Duration> last_time_;
  Histogram lateness_;
  std::vector<Duration> first_latenesses_;
  std::deque<Duration> last_latenesses_;
  Both<Histogram> gaps_;
  Histogram gap_errors_;
  Both<LoadProfile> load_;
  std::int64_t load_differences_ = 0;
};

}  // namespace prostore::replay
