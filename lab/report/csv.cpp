#include "lab/report/csv.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "core/escape.h"
#include "lab/report/tables.h"

namespace prostore::lab {
namespace {

std::string number(std::optional<double> value) {
  return value && std::isfinite(*value) ? to_text(*value) : "";
}

std::string line(const std::vector<std::string>& fields) {
  return fmt::format("{}\n", fmt::join(fields, ","));
}

}  // namespace

// The names of sweeps and measures have no special characters, so the header needs no quoting.
std::string runs_csv(const Plan& plan, const Findings& findings) {
  std::vector<std::string> fields;
  fields.reserve(plan.grid.axes.size() + plan.experiment.measures.size());
  for (const Axis& axis : plan.grid.axes) {
    fields.push_back(axis.name);
  }
  for (const Measure& measure : plan.experiment.measures) {
    fields.push_back(measure.name);
  }
  const std::size_t deviations = findings.repeats.empty() ? 0 : findings.measures.size();
  for (std::size_t measure = 0; measure < deviations; ++measure) {
    fields.push_back(plan.experiment.measures[measure].name + ".sd");
  }
  fields.resize(fields.size() + (findings.tools.empty() ? 0 : 1), "tool");
  std::string text = line(fields);
  for (std::size_t run = 0; run < plan.runs.size(); ++run) {
    const Point& point = plan.runs[run].point;
    fields.clear();
    for (std::size_t axis = 0; axis < point.size(); ++axis) {
      const int label = point[axis];
      fields.push_back(label == kAnywhere ? "" : csv_text(plan.grid.axes[axis].labels[label]));
    }
    for (std::size_t measure = 0; measure < findings.measures.size(); ++measure) {
      fields.push_back(number(findings.measure_at(measure, point)));
    }
    for (std::size_t measure = 0; measure < deviations; ++measure) {
      const auto spread = findings.spread_at(measure, point);
      fields.push_back(spread ? number(spread->deviation()) : "");
    }
    if (!findings.tools.empty()) {
      fields.push_back(csv_text(findings.tools[run]));
    }
    text += line(fields);
  }
  return text;
}

std::string claims_csv(const Plan& plan, const Findings& findings) {
  std::string text = "id,title,paper,measured,unit,at,at_least,at_most,holds\n";
  for (const Verdict& verdict : findings.verdicts) {
    const Claim& claim = verdict.claim;
    text +=
        line({csv_text(claim.name), csv_text(claim.title), csv_text(claim.paper),
              number(verdict.worst.value), csv_text(claim.unit),
              csv_text(plan.grid.name_of(verdict.worst.point)), number(claim.at_least),
              number(claim.at_most),
              claim.observation ? format_appearance(verdict) : fmt::to_string(verdict.holds())});
  }
  return text;
}

std::string figure_csv(const Panel& figure) {
  std::string text = "series,x,y,x_label\n";
  for (const Series& series : figure.series) {
    for (const auto& [x, y] : series.points) {
      const auto tick = std::ranges::find(figure.ticks, x, &Tick::place);
      text += line({csv_text(series.name), number(x), number(y),
                    tick == figure.ticks.end() ? "" : csv_text(tick->label)});
    }
  }
  return text;
}

}  // namespace prostore::lab
