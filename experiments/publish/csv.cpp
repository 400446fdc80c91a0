#include "experiments/publish/csv.h"

#include <fmt/format.h>

#include <cmath>

#include "experiments/publish/escape.h"

namespace prostore::lab {
namespace {

std::string number(std::optional<double> value) {
  return value && std::isfinite(*value) ? to_text(*value) : "";
}

std::string line(const std::vector<std::string>& fields) {
  return fmt::format("{}\n", fmt::join(fields, ","));
}

}  // namespace

// The names of sweeps and measures are plain.
std::string runs_csv(const Plan& plan, const Findings& findings) {
  std::vector<std::string> fields;
  for (const Axis& axis : plan.grid.axes) {
    fields.push_back(axis.name);
  }
  for (const Measure& measure : plan.experiment.measures) {
    fields.push_back(measure.name);
  }
  std::string text = line(fields);
  for (const Run& run : plan.runs) {
    fields.clear();
    for (std::size_t axis = 0; axis < run.point.size(); ++axis) {
      const int label = run.point[axis];
      fields.push_back(label == kAnywhere ? "" : csv_text(plan.grid.axes[axis].labels[label]));
    }
    for (std::size_t measure = 0; measure < findings.measures.size(); ++measure) {
      fields.push_back(number(findings.measure_at(measure, run.point)));
    }
    text += line(fields);
  }
  return text;
}

std::string claims_csv(const Plan& plan, const Findings& findings) {
  std::string text = "id,title,paper,measured,unit,at,at_least,at_most,holds\n";
  for (const Verdict& verdict : findings.verdicts) {
    const Claim& claim = verdict.claim;
    text += line({csv_text(claim.name), csv_text(claim.title), csv_text(claim.paper),
                  number(verdict.worst.value), csv_text(claim.unit),
                  csv_text(plan.grid.name_of(verdict.worst.point)), number(claim.at_least),
                  number(claim.at_most), verdict.holds() ? "true" : "false"});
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
