#include "lab/analytic/report.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <ostream>

#include "core/json.h"

namespace prostore {

nlohmann::ordered_json describe(const model::Prediction& prediction) {
  const double seconds = to_seconds(prediction.duration);
  return {{"requests", prediction.requests()},
          {"duration_s", seconds},
          {"mean_ms", to_milliseconds(prediction.mean_latency())},
          {"bandwidth_bytes_per_s", prediction.bytes_per_second()},
          {"energy", describe(prediction.energy, prediction.duration, "spin_up_j")},
          {"shifts_up", prediction.shifts_up},
          {"shifts_down", prediction.shifts_down},
          {"copied_bytes", prediction.copied.count()}};
}

nlohmann::ordered_json describe(const model::Comparison& comparison) {
  const auto& [print, candidates, notes] = comparison;
  std::size_t runs = 0;
  for (const auto& [start, window] : print.windows) {
    runs += window.size();
  }
  nlohmann::ordered_json json = {{"disk", candidates.front().setup.drive.name},
                                 {"requests", candidates.front().prediction.requests()},
                                 {"window_ms", to_milliseconds(print.window)},
                                 {"windows", print.windows.size()},
                                 {"runs", runs}};
  for (const model::Candidate& candidate : candidates) {
    nlohmann::ordered_json layout = {{"name", candidate.name()},
                                     {"disks", candidate.setup.array.disks}};
    layout.update(describe(candidate.prediction));
    json["layouts"].push_back(std::move(layout));
  }
  json["notes"] = notes;
  return json;
}

void write_windows(std::ostream& out, const model::Comparison& comparison) {
  out << "layout,start_s,requests,bytes,mean_ms,bandwidth_bytes_per_s,spinning\n";
  for (const model::Candidate& candidate : comparison.candidates) {
    for (const model::WindowPrediction& window : candidate.prediction.windows) {
      out << fmt::format("{},{:.3f},{},{},{:.3f},{:.0f},{}\n", candidate.name(),
                         to_seconds(window.start), window.requests, window.bytes.count(),
                         to_milliseconds(window.latency), window.bytes_per_second(),
                         window.spinning);
    }
  }
}

Series latency_profile(std::vector<Duration> latencies) {
  constexpr std::size_t kMostPoints = 500;
  std::ranges::sort(latencies);
  const std::size_t points = std::min(latencies.size(), kMostPoints);
  Series series;
  for (std::size_t point = 1; point <= points; ++point) {
    const std::size_t rank = point * latencies.size() / points;
    series.points.emplace_back(100.0 * double(rank) / double(latencies.size()),
                               to_milliseconds(latencies[rank - 1]));
  }
  return series;
}

Series latency_profile(const model::Prediction& prediction) {
  std::vector<Duration> latencies(prediction.windows.size());
  std::ranges::transform(prediction.windows, latencies.begin(), &model::WindowPrediction::latency);
  return latency_profile(std::move(latencies));
}

Panel latency_profile_panel() {
  return {.x_label = "Windows with requests, sorted by latency (%)",
          .y_label = "Mean latency (ms)",
          .log_y = true};
}

Panel latency_profile_panel(const model::Comparison& comparison) {
  Panel panel = latency_profile_panel();
  for (const model::Candidate& candidate : comparison.candidates) {
    panel.series.emplace_back(latency_profile(candidate.prediction)).name = candidate.name();
  }
  return panel;
}

}  // namespace prostore
