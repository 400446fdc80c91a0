#include "lab/replay/accuracy.h"

#include <utility>

namespace prostore::replay {
namespace {

constexpr std::int64_t kMostWindows = 4096;
constexpr std::size_t kStepsAtEachEnd = 1000;

Duration median(std::vector<Duration> samples) {
  const auto middle = samples.begin() + std::ssize(samples) / 2;
  std::ranges::nth_element(samples, middle);
  return samples.empty() ? Duration{} : *middle;
}

}  // namespace

void LoadProfile::add(int outstanding) {
  counts_.resize(std::max<std::size_t>(counts_.size(), outstanding + 1));
  ++counts_[outstanding];
  ++total_;
}

double LoadProfile::mean() const {
  double sum = 0;
  for (std::size_t load = 0; load < counts_.size(); ++load) {
    sum += double(load) * double(counts_[load]);
  }
  return total_ == 0 ? 0 : sum / double(total_);
}

int LoadProfile::percentile(double percent) const {
  std::int64_t seen = 0;
  for (int load = 0; load < std::ssize(counts_); ++load) {
    seen += counts_[load];
    if (double(seen) * 100 >= percent * double(total_)) {
      return load;
    }
  }
  return 0;
}

void Accuracy::on_issue(const Step& step, Duration time, Duration lateness, int outstanding) {
  Duration gap_error{};
  if (steps() > 0) {
    const Both<Duration> gap{step.time - last_time_.trace, time - last_time_.replay};
    gaps_.trace.add(gap.trace);
    gaps_.replay.add(gap.replay);
    gap_error = gap.replay - gap.trace;
    gap_errors_.add(std::chrono::abs(gap_error));
  }
  last_time_ = {step.time, time};

  ++window_at(time).requests.replay;
  Window& window = window_at(step.time);
  ++window.requests.trace;
  window.gap_error += gap_error;
  window.lateness += std::min<Duration>(lateness, 1min);  // So that the sum cannot overflow.

  lateness_.add(lateness);
  last_latenesses_.push_back(lateness);
  if (first_latenesses_.size() < kStepsAtEachEnd) {
    first_latenesses_.push_back(lateness);
  } else {
    last_latenesses_.pop_front();
  }

  load_.replay.add(outstanding);
  if (step.load) {
    load_.trace.add(*step.load);
    load_differences_ += std::abs(*step.load - outstanding);
  }
}

Accuracy::Window& Accuracy::window_at(Duration time) {
  for (; time / window_length_ >= kMostWindows; window_length_ *= 2) {
    const std::vector<Window> halves = std::exchange(windows_, {});
    windows_.resize((halves.size() + 1) / 2);
    for (std::size_t index = 0; index < halves.size(); ++index) {
      Window& whole = windows_[index / 2];
      whole.requests.trace += halves[index].requests.trace;
      whole.requests.replay += halves[index].requests.replay;
      whole.gap_error += halves[index].gap_error;
      whole.lateness += halves[index].lateness;
    }
  }
  const std::size_t index = time / window_length_;
  windows_.resize(std::max(windows_.size(), index + 1));
  return windows_[index];
}

double Accuracy::iops_error() const {
  std::int64_t differences = 0;
  for (const Window& window : windows_) {
    differences += std::abs(window.requests.replay - window.requests.trace);
  }
  return steps() == 0 ? 0 : double(differences) / double(steps());
}

Duration Accuracy::early_lateness() const { return median(first_latenesses_); }

Duration Accuracy::late_lateness() const {
  return median({last_latenesses_.begin(), last_latenesses_.end()});
}

Duration Accuracy::worst_window_gap_error() const {
  Duration worst{};
  for (const Window& window : windows_) {
    worst = std::max(worst, std::chrono::abs(window.gap_error) /
                                std::max<std::int64_t>(window.requests.trace, 1));
  }
  return worst;
}

std::optional<double> Accuracy::load_error() const {
  const std::int64_t known = load_.trace.total();
  return known == 0 ? std::nullopt : std::optional(double(load_differences_) / double(known));
}

}  // namespace prostore::replay
