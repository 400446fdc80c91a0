#include "lab/report/json.h"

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
  return {{"id", claim.name},
          {"paper", claim.paper},
          {"measured", verdict.worst.value},
          {claim.observation ? "appears" : "holds", verdict.holds()},
          {"title", claim.title},
          {"unit", claim.unit},
          {"at_least", claim.at_least},
          {"at_most", claim.at_most},
          {"formula", claim.value},
          {"values", std::move(values)}};
}

Json describe(const Spread& spread) {
  const auto [least, most] = std::ranges::minmax(spread.values);
  return {{"sd", spread.deviation()}, {"min", least}, {"max", most}, {"values", spread.values}};
}

Json describe_run(std::size_t run, const Plan& plan, const std::vector<RunResult>& results,
                  const Findings& findings) {
  const Point& point = plan.runs[run].point;
  Json json = {{"at", describe(point, plan.grid)},
               {"seed", plan.runs[run].scenario.seed},
               {"measures", Json::object()},
               {"result", *results[run].json}};
  for (std::size_t measure = 0; measure < findings.measures.size(); ++measure) {
    const std::string& name = plan.experiment.measures[measure].name;
    if (const auto value = findings.measure_at(measure, point)) {
      json["measures"][name] = *value;
    }
    if (const auto spread = findings.spread_at(measure, point)) {
      json["spread"][name] = describe(*spread);
    }
  }
  for (std::size_t trial = run + plan.runs.size(); trial < results.size();
       trial += plan.runs.size()) {
    json["later_results"].push_back(*results[trial].json);
  }
  return json;
}

}  // namespace

Json describe(const Plan& plan, const std::vector<RunResult>& results, const Findings& findings) {
  const Experiment& experiment = plan.experiment;
  Json claims = Json::array();
  Json observations = Json::array();
  for (std::size_t claim = 0; claim < findings.verdicts.size(); ++claim) {
    Json& list = findings.verdicts[claim].claim.observation ? observations : claims;
    list.push_back(describe(findings.verdicts[claim], plan.grid));
    if (const auto spread = findings.spread_of_verdict(claim)) {
      list.back()["spread"] = describe(*spread);
    }
  }
  Json runs = Json::array();
  for (std::size_t run = 0; run < plan.runs.size(); ++run) {
    runs.push_back(describe_run(run, plan, results, findings));
  }
  return {{"name", experiment.name},
          {"title", experiment.title},
          {"source", experiment.source},
          {"live", plan.mode == Mode::kLive},
          {"claims", std::move(claims)},
          {"runs", std::move(runs)},
          {"notes", findings.notes},
          {"repeats", experiment.repeats},
          {"observations", std::move(observations)}};
}

}  // namespace prostore::lab
