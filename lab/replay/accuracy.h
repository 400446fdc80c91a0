#pragma once

#include <deque>

#include "core/histogram.h"
#include "lab/replay/script.h"

namespace prostore::replay {

// How often a request found each number of others outstanding.
class LoadProfile {
 public:
  void add(int outstanding);

  const std::vector<std::int64_t>& counts() const { return counts_; }
  std::int64_t total() const { return total_; }
  // Both are zero if it is empty.
  double mean() const;
  int percentile(double percent) const;

 private:
  std::vector<std::int64_t> counts_;
  std::int64_t total_ = 0;
};

// A quantity in the trace, at the replay's speed, and in the replay.
template <class T>
struct Both {
  T trace{};
  T replay{};
};

// A replay against its trace, by the measures of thesis 6.7, in flat memory.
class Accuracy {
 public:
  struct Window {
    Both<std::int64_t> requests;
    // These are sums over the requests that the trace has in the window.
    Duration gap_error{};
    Duration lateness{};
  };

  // `time` counts from the start, and `outstanding` does not count this step.
  void on_issue(const Step& step, Duration time, Duration lateness, int outstanding);

  std::int64_t steps() const { return lateness_.count(); }
  // A second, or more in a replay of hours.
  Duration window_length() const { return window_length_; }
  const std::vector<Window>& windows() const { return windows_; }
  const Both<Duration>& span() const { return last_time_; }
  // The differences between the windows' requests, over all requests.
  double iops_error() const;

  const Histogram& lateness() const { return lateness_; }
  // The medians of the first steps and of the last, a thousand of each.
  Duration early_lateness() const;
  Duration late_lateness() const;

  const Both<Histogram>& gaps() const { return gaps_; }
  const Histogram& gap_errors() const { return gap_errors_; }
  // The largest error in a window's mean gap.
  Duration worst_window_gap_error() const;

  const Both<LoadProfile>& load() const { return load_; }
  // The mean for a request. None if the trace has no latencies.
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
