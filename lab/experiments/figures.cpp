#include "lab/experiments/figures.h"

#include <fmt/format.h>

#include <cmath>

#include "core/error.h"
#include "lab/analytic/report.h"

namespace prostore::lab {
namespace {

using Kind = Figure::Kind;

// The percentiles to plot. They are denser in the tail, where runs differ most.
std::vector<double> percentiles() {
  std::vector<double> percents;
  for (int permille = 5; permille <= 1000; permille += permille < 950 ? 5 : 1) {
    percents.push_back(permille / 10.0);
  }
  return percents;
}

// Returns a measure's heading if the formula only selects from that measure, and else the formula.
std::string label_for(const std::string& formula, const Experiment& experiment) {
  const std::size_t bracket = formula.find('[');
  const bool plain = bracket == std::string::npos || formula.find(']') == formula.size() - 1;
  for (const Measure& measure : experiment.measures) {
    if (plain && canonical_name(measure.name) == canonical_name(formula.substr(0, bracket))) {
      return measure.heading();
    }
  }
  return formula;
}

// A curve over numeric labels is drawn to scale. Bars and other labels are placed at 1, 2 and so
// on.
std::vector<Tick> ticks_of(const Axis& axis, Kind kind) {
  const bool to_scale = kind == Kind::kCurve && axis.numeric();
  std::vector<Tick> ticks;
  ticks.reserve(axis.labels.size());
  for (int index = 0; index < std::ssize(axis.labels); ++index) {
    ticks.push_back({to_scale ? *axis.position(index) : index + 1, axis.titles[index]});
  }
  return ticks;
}

Panel compose_values(const Figure& figure, const Plan& plan, const Lookup& lookup) {
  const Grid& grid = plan.grid;
  const auto compute = [&](const std::string& key, const std::string& formula) {
    return with_error_context(figure.place_of(key),
                              [&] { return evaluate(formula, grid, lookup); });
  };
  const std::size_t along =
      figure.along.empty() ? kVariantAxis : with_error_context(figure.place_of("along"), [&] {
        return grid.axis_named(figure.along);
      });
  const Values heights = compute("y", figure.y);
  if (!varies_with(heights, along)) {
    throw InputError(fmt::format("{} does not vary with {}; select less, or set along to a sweep",
                                 figure.place_of("y"), grid.axes[along].name));
  }
  const Values places = figure.x.empty() ? Values{} : compute("x", figure.x);
  const std::vector<Tick> ticks = ticks_of(grid.axes[along], figure.kind);
  const auto place_at = [&](const Point& point) {
    const auto place =
        std::ranges::find_if(places, [&](const Cell& cell) { return lies_at(cell.point, point); });
    if (place == places.end() && !places.empty()) {
      throw InputError(fmt::format("{} has no value at [{}]; select as y does",
                                   figure.place_of("x"), grid.name_of(point)));
    }
    return places.empty() ? ticks[point[along]].place : place->value;
  };

  Panel panel{
      .y_label = label_for(figure.y, plan.experiment),
      .style = figure.kind == Kind::kBars ? Panel::Style::kBars : Panel::Style::kMarkedLines};
  if (figure.x.empty()) {
    panel.x_label = along == kVariantAxis ? "" : grid.axes[along].title;
    panel.ticks = ticks;
  } else {
    panel.x_label = label_for(figure.x, plan.experiment);
  }
  for (const auto& [rest, cells] : group(heights, {along})) {
    Series& series = panel.series.emplace_back(Series{grid.title_of(rest)});
    // A value that does not depend on the sweep is drawn as a horizontal reference line.
    series.is_reference = !varies_with(cells, along);
    for (int index = 0; index < std::ssize(ticks); ++index) {
      Point point = rest;
      point[along] = index;
      const auto cell =
          std::ranges::find_if(cells, [&](const Cell& each) { return lies_at(each.point, point); });
      if (cell != cells.end()) {
        series.points.emplace_back(place_at(point), cell->value);
      }
    }
    std::erase_if(series.points,
                  [](const auto& point) { return !std::isfinite(point.first + point.second); });
    std::ranges::sort(series.points);
  }
  return panel;
}

Series distribution_of(const Histogram& latency) {
  Series series;
  for (const double percent : latency.count() == 0 ? std::vector<double>{} : percentiles()) {
    series.points.emplace_back(to_milliseconds(latency.percentile(percent)), percent);
  }
  return series;
}

Series course_of(const Timeline& timeline) {
  Series series;
  for (const Timeline::Sample& sample : timeline.samples()) {
    series.points.emplace_back(to_seconds(sample.time), to_milliseconds(sample.latency));
  }
  std::ranges::sort(series.points);
  return series;
}

// Returns nullopt if the run lacks the figure's client. For a timeline, it raises `stride` to at
// least the timeline's stride.
std::optional<Series> latencies_in(const RunResult& result, const Figure& figure,
                                   std::int64_t& stride) {
  if (figure.client.empty()) {
    return distribution_of(result.total.latency());
  }
  const auto client =
      std::ranges::find(result.clients, canonical_name(figure.client),
                        [](const ClientResult& each) { return canonical_name(each.name); });
  if (client == result.clients.end()) {
    return std::nullopt;
  }
  if (figure.batches && !client->batches) {
    throw InputError(fmt::format("{}: client {} has none; it needs a closed loop with a pause",
                                 figure.place_of("batches"), client->name));
  }
  if (figure.kind == Kind::kDistribution) {
    return distribution_of(figure.batches ? *client->batches : client->tally.latency());
  }
  if (client->name.starts_with("device-")) {
    throw InputError(
        fmt::format("{}: a trace has no timeline; draw a distribution", figure.place_of("client")));
  }
  const Timeline& timeline = figure.batches ? client->batch_timeline : client->request_timeline;
  stride = std::max(stride, timeline.stride());
  return course_of(timeline);
}

Panel compose_profiles(const Values& runs, const Grid& grid,
                       const std::vector<RunResult>& results) {
  Panel panel = latency_profile_panel();
  for (const Cell& run : runs) {
    const RunResult& result = results[std::size_t(run.value)];
    const std::string title = grid.title_of(run.point);
    const std::string prefix = title.empty() ? "" : title + ", ";
    panel.series.push_back({prefix + "simulated", result.simulated_profile.points});
    panel.series.push_back({prefix + "modelled", result.modelled_profile.points});
  }
  return panel;
}

Panel compose_latencies(const Figure& figure, const Plan& plan,
                        const std::vector<RunResult>& results) {
  Values runs;  // Each cell holds the number of its run.
  for (const Run& run : plan.runs) {
    runs.push_back({run.point, double(runs.size())});
  }
  if (!figure.runs.empty()) {
    runs = with_error_context(figure.place_of("runs"),
                              [&] { return select(runs, figure.runs, plan.grid); });
  }
  if (figure.kind == Kind::kProfile) {
    return compose_profiles(runs, plan.grid, results);
  }
  Panel panel;
  std::int64_t stride = 1;
  for (const Cell& run : runs) {
    if (auto series = latencies_in(results[std::size_t(run.value)], figure, stride)) {
      series->name = plan.grid.title_of(run.point);
      panel.series.push_back(std::move(*series));
    }
  }
  if (panel.series.empty()) {
    throw InputError(
        fmt::format("{}: these runs have no client \"{}\"; use a name from the scenario",
                    figure.place_of("client"), figure.client));
  }
  const std::string latency = figure.batches ? "Time of a batch (ms)" : "Latency (ms)";
  if (figure.kind == Kind::kDistribution) {
    panel.x_label = latency;
    panel.y_label = figure.batches ? "Batches (cumulative %)" : "Requests (cumulative %)";
  } else {
    panel.x_label = stride == 1
                        ? "Time (s)"
                        : fmt::format("Time (s); each point is the worst of up to {}", stride);
    panel.y_label = latency;
  }
  return panel;
}

}  // namespace

Panel compose(const Figure& figure, const Plan& plan, const std::vector<RunResult>& results,
              const Lookup& lookup) {
  Panel panel = figure.shows_latencies() ? compose_latencies(figure, plan, results)
                                         : compose_values(figure, plan, lookup);
  panel.title = figure.title;
  panel.x_label = figure.has("x-label") ? figure.x_label : panel.x_label;
  panel.y_label = figure.has("y-label") ? figure.y_label : panel.y_label;
  panel.log_x = figure.log == Figure::Log::kX || figure.log == Figure::Log::kBoth;
  panel.log_y = figure.log == Figure::Log::kY || figure.log == Figure::Log::kBoth;
  return panel;
}

}  // namespace prostore::lab
