#include "experiments/publish/json.h"

#include <nlohmann/json.hpp>

namespace prostore::lab {
namespace {

using Json = nlohmann::ordered_json;

Json describe(const Point& point, const Grid& grid) {
  Json json = Json::object();
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    if (point[axis] != kAnywhere) {
      json[grid.axes[axis].name] = grid.axes[axis].labels[point[axis]];
    }
  }
  return json;
}

// A number that is not finite is printed as null.
Json describe(const Verdict& verdict, const Grid& grid) {
  const Claim& claim = verdict.claim;
  Json values = Json::array();
  for (const Cell& cell : verdict.values) {
    values.push_back({{"at", describe(cell.point, grid)}, {"value", cell.value}});
  }
  return {
      {"id", claim.name},           {"paper", claim.paper},     {"measured", verdict.worst.value},
      {"holds", verdict.holds()},   {"title", claim.title},     {"unit", claim.unit},
      {"at_least", claim.at_least}, {"at_most", claim.at_most}, {"formula", claim.value},
      {"values", std::move(values)}};
}

}  // namespace

Json describe(const Plan& plan, const std::vector<RunResult>& results, const Findings& findings) {
  const Experiment& experiment = plan.experiment;
  Json claims = Json::array();
  for (const Verdict& verdict : findings.verdicts) {
    claims.push_back(describe(verdict, plan.grid));
  }
  Json runs = Json::array();
  for (std::size_t run = 0; run < results.size(); ++run) {
    const Point& point = plan.runs[run].point;
    Json measures = Json::object();
    for (std::size_t measure = 0; measure < experiment.measures.size(); ++measure) {
      if (const auto value = findings.measure_at(measure, point)) {
        measures[experiment.measures[measure].name] = *value;
      }
    }
    runs.push_back({{"at", describe(point, plan.grid)},
                    {"seed", plan.runs[run].scenario.seed},
                    {"measures", std::move(measures)},
                    {"result", *results[run].json}});
  }
  return {{"name", experiment.name},     {"title", experiment.title},
          {"source", experiment.source}, {"live", plan.mode == Mode::kLive},
          {"claims", std::move(claims)}, {"runs", std::move(runs)},
          {"notes", findings.notes}};
}

}  // namespace prostore::lab
