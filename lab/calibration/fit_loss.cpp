#include "lab/calibration/fit_loss.h"

#include <array>
#include <cmath>
#include <map>
#include <tuple>

#include "emulator/hdd/geometry.h"

namespace prostore {
namespace {

constexpr double kErrorWeight = 1.5;

int distance_class(Extent from, Extent to, const Geometry& geometry) {
  const Location before = geometry.locate(from.start);
  const Sectors gap = to.start - from.end();
  if (std::abs(gap.count()) < 2LL * before.track_sectors) {
    return gap == Sectors{} ? 0 : gap > Sectors{} ? 1 : 2;
  }
  constexpr std::array kStrokes{0.03, 0.2, 0.45};
  const double stroke = std::abs(geometry.locate(to.start).track.cylinder - before.track.cylinder) /
                        double(geometry.cylinders());
  return 3 + static_cast<int>(std::ranges::lower_bound(kStrokes, stroke) - kStrokes.begin());
}

double root_mean_square_difference(std::span<const float> first, std::span<const float> second) {
  double squares = 0;
  for (std::size_t index = 0; index < first.size(); ++index) {
    squares += double(first[index] - second[index]) * double(first[index] - second[index]);
  }
  return std::sqrt(squares / double(first.size()));
}

}  // namespace

FitLoss::FitLoss(const HddProfile& profile, const MeasuredTrace& trace, bool shift_think_times)
    : trace_(trace), timelines_(shift_think_times ? 2 : 1, trace.requests) {
  for (std::size_t index = 1; shift_think_times && index < trace.requests.size(); ++index) {
    timelines_.front()[index - 1].delay = trace.requests[index].delay;
  }

  const Geometry geometry(profile);
  std::map<std::tuple<Op, Op, int>, std::vector<std::size_t>> groups;
  for (std::size_t index = 0; index < trace.requests.size(); ++index) {
    const TracedRequest& request = trace.requests[index];
    const TracedRequest& before = trace.requests[index == 0 ? 0 : index - 1];
    groups[{request.op, before.op, distance_class(before.extent, request.extent, geometry)}]
        .push_back(index);
  }
  for (const auto& [causes, members] : groups) {
    by_group_.insert(by_group_.end(), members.begin(), members.end());
    group_ends_.push_back(by_group_.size());
  }
  measured_ = sort(trace.measured);
}

FitLoss::Sorted FitLoss::sort(std::span<const Duration> times) const {
  Sorted sorted{.groups = Seconds(times.size())};
  std::ranges::transform(by_group_, sorted.groups.begin(),
                         [times](std::size_t index) { return float(to_seconds(times[index])); });
  std::size_t start = 0;
  for (const std::size_t end : group_ends_) {
    std::ranges::sort(std::span(sorted.groups).subspan(start, end - start));
    start = end;
  }
  sorted.whole = sorted.groups;
  std::ranges::stable_sort(sorted.whole);  // A merge sort, which is quick on sorted stretches.
  return sorted;
}

double FitLoss::operator()(const HddProfile& profile) const {
  const std::vector<Duration> modelled =
      service_times(profile, timelines_.front(), trace_.closed_loop);
  Duration errors{};
  for (std::size_t index = 0; index < modelled.size(); ++index) {
    errors += std::chrono::abs(modelled[index] - trace_.measured[index]);
  }
  Sorted sorted = sort(modelled);
  if (timelines_.size() > 1) {
    const Sorted other = sort(service_times(profile, timelines_.back(), trace_.closed_loop));
    const auto mean = [](float first, float second) { return (first + second) / 2; };
    std::ranges::transform(sorted.groups, other.groups, sorted.groups.begin(), mean);
    std::ranges::transform(sorted.whole, other.whole, sorted.whole.begin(), mean);
  }
  return root_mean_square_difference(sorted.groups, measured_.groups) +
         root_mean_square_difference(sorted.whole, measured_.whole) +
         kErrorWeight * to_seconds(errors) / double(modelled.size());
}

}  // namespace prostore
