#include "lab/replay/report.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace prostore::replay {
namespace {

constexpr Duration kNoticeableLateness = 1ms;

Json describe(const LoadProfile& load) {
  return {{"mean", load.mean()},
          {"p50", load.percentile(50)},
          {"p99", load.percentile(99)},
          {"max", load.percentile(100)}};
}

Json describe_iops(const Accuracy& accuracy) {
  const auto rate = [&accuracy](Duration span) {
    return span == 0ns ? 0 : double(accuracy.steps() - 1) / to_seconds(span);
  };
  const Both<Duration>& span = accuracy.span();
  return {{"trace", rate(span.trace)},
          {"replay", rate(span.replay)},
          {"error_percent", 100 * accuracy.iops_error()},
          {"window_s", to_seconds(accuracy.window_length())}};
}

Json describe_load(const Accuracy& accuracy) {
  const std::optional<double> error = accuracy.load_error();
  return {{"trace", error ? describe(accuracy.load().trace) : Json()},
          {"replay", describe(accuracy.load().replay)},
          {"mean_error", error ? Json(*error) : Json()}};
}

}  // namespace

Json describe(const Outcome& outcome, const Pace& pace) {
  const Served& reads = outcome.of(Op::kRead);
  const Served& writes = outcome.of(Op::kWrite);
  const Accuracy& accuracy = outcome.accuracy;
  Histogram latency = reads.latency;
  latency.add(writes.latency);
  Json lateness = in_microseconds(accuracy.lateness());
  lateness["first_p50"] = to_microseconds(accuracy.early_lateness());
  lateness["last_p50"] = to_microseconds(accuracy.late_lateness());
  return {{"mode", kModeNames[static_cast<std::size_t>(pace.mode)]},
          {"speed", pace.speed},
          {"issued", reads.issued + writes.issued},
          {"completed", latency.count()},
          {"reads", reads.latency.count()},
          {"writes", writes.latency.count()},
          {"flushes", outcome.of(Op::kFlush).latency.count()},
          {"trims", outcome.of(Op::kDiscard).latency.count()},
          {"bytes_read", reads.bytes.count()},
          {"bytes_written", writes.bytes.count()},
          {"wall_s", to_seconds(outcome.wall)},
          {"trace_s", to_seconds(accuracy.span().trace)},
          {"interrupted", outcome.stopped},
          {"latency_us", in_microseconds(latency)},
          {"lateness_us", lateness},
          {"iops", describe_iops(accuracy)},
          {"inter_arrival_us",
           {{"trace", in_microseconds(accuracy.gaps().trace)},
            {"replay", in_microseconds(accuracy.gaps().replay)},
            {"error", in_microseconds(accuracy.gap_errors())},
            {"worst_window_error", to_microseconds(accuracy.worst_window_gap_error())}}},
          {"outstanding", describe_load(accuracy)},
          {"calls", outcome.calls},
          {"calibration_us",
           {{"issue_cost", to_microseconds(outcome.calibration.issue_cost)},
            {"wake_margin", to_microseconds(outcome.calibration.wake_margin)}}}};
}

std::vector<std::string> notes_on(const Outcome& outcome, const Pace& pace) {
  if (outcome.starved) {
    return {"the trace arrived more slowly than it was played; save it to a file first"};
  }
  if (pace.mode != Mode::kFast && outcome.filled_queue) {
    return {
        fmt::format("requests had to wait, as the target had the {} that are allowed; lower the "
                    "speed, raise the depth, or replay by load",
                    pace.most_outstanding())};
  }
  if (const Duration late = outcome.accuracy.lateness().percentile(90);
      pace.mode == Mode::kTimed && late > kNoticeableLateness) {
    return {fmt::format(
        "a tenth of the requests went over {:.1f} ms late; free a core, or lower the speed",
        to_milliseconds(late))};
  }
  return {};
}

}  // namespace prostore::replay
