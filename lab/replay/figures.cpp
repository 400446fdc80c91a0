#include "lab/replay/figures.h"

namespace prostore::replay {
namespace {

using Window = Accuracy::Window;

template <class Value>
Series over_time(std::string name, const Accuracy& accuracy, const Value& value_of) {
  Series series{std::move(name)};
  const double length = to_seconds(accuracy.window_length());
  for (const Window& window : accuracy.windows()) {
    series.points.emplace_back(length * (double(series.points.size()) + 0.5), value_of(window));
  }
  return series;
}

Panel rates(const Accuracy& accuracy) {
  const auto rate = [&accuracy](const char* name, std::int64_t Both<std::int64_t>::*side) {
    return over_time(name, accuracy, [&](const Window& window) {
      return double(window.requests.*side) / to_seconds(accuracy.window_length());
    });
  };
  return {"Requests issued",
          "Time (s)",
          "Requests a second",
          {rate("trace", &Both<std::int64_t>::trace), rate("replay", &Both<std::int64_t>::replay)}};
}

Panel errors(const Accuracy& accuracy) {
  const auto mean = [&accuracy](const char* name, Duration Window::*sum) {
    return over_time(name, accuracy, [sum](const Window& window) {
      return to_microseconds(window.*sum) /
             double(std::max<std::int64_t>(window.requests.trace, 1));
    });
  };
  return {"Timing error",
          "Time in the trace (s)",
          "Mean (us)",
          {mean("inter-arrival time", &Window::gap_error), mean("lateness", &Window::lateness)}};
}

Series distribution(std::string name, const Histogram& gaps) {
  Series series{std::move(name)};
  for (int permille = 5; gaps.count() > 0 && permille <= 1000; permille += 5) {
    series.points.emplace_back(std::max(to_microseconds(gaps.percentile(permille / 10.0)), 0.1),
                               permille / 10.0);
  }
  return series;
}

Series distribution(std::string name, const LoadProfile& load) {
  Series series{std::move(name)};
  std::int64_t seen = 0;
  for (const std::int64_t count : load.counts()) {
    seen += count;
    series.points.emplace_back(series.points.size() + 1, 100 * double(seen) / double(load.total()));
  }
  return series;
}

template <class T>
Panel distributions(const char* title, const char* x_label, const Both<T>& both) {
  Panel panel{.title = title,
              .x_label = x_label,
              .y_label = "Requests (cumulative %)",
              .series = {distribution("trace", both.trace), distribution("replay", both.replay)},
              .log_x = true};
  std::erase_if(panel.series, [](const Series& series) { return series.points.empty(); });
  return panel;
}

}  // namespace

std::vector<Panel> figures_of(const Accuracy& accuracy) {
  std::vector<Panel> panels{
      rates(accuracy), distributions("Inter-arrival times", "Time (us)", accuracy.gaps()),
      errors(accuracy),
      distributions("Outstanding I/Os", "Outstanding, with the request itself", accuracy.load())};
  std::erase_if(panels, [](const Panel& panel) { return panel.series.empty(); });
  // A line through one point cannot be seen.
  for (Panel& panel : panels) {
    if (panel.series.back().points.size() < 50) {
      panel.style = Panel::Style::kMarkedLines;
    }
  }
  return panels;
}

}  // namespace prostore::replay
