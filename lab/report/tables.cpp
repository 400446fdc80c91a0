#include "lab/report/tables.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <set>

namespace prostore::lab {
namespace {

constexpr int kDigits = 3;
constexpr int kMostDecimals = 12;
constexpr const char* kNoValue = "n/a";

int decimals_for(double value) {
  if (value == std::round(value)) {
    return 0;
  }
  return std::clamp(kDigits - 1 - int(std::floor(std::log10(std::abs(value)))), 0, kDigits);
}

// A whole column uses the same number of decimals, so that its digits line up.
int decimals_for(const Values& column) {
  int most = 0;
  double largest = 0;
  for (const Cell& cell : column) {
    if (std::isfinite(cell.value)) {
      most = std::max(most, decimals_for(cell.value));
      largest = std::max(largest, std::abs(cell.value));
    }
  }
  return std::min(most, largest < 1 ? kDigits : 2);
}

std::string format_cell(std::optional<double> value, int decimals) {
  if (!value) {
    return "";
  }
  return std::isfinite(*value) ? fmt::format("{:.{}f}", *value, decimals) : kNoValue;
}

std::string with_unit(const std::string& number, const std::string& unit) {
  return number + (unit.empty() || unit == "x" || unit == "%" ? "" : " ") + unit;
}

}  // namespace

std::string format_measured(const Verdict& verdict) {
  const double value = verdict.worst.value;
  if (!std::isfinite(value)) {
    return kNoValue;
  }
  std::string text;
  for (int decimals = decimals_for(value); decimals <= kMostDecimals; ++decimals) {
    text = fmt::format("{:.{}f}", value, decimals);
    if (verdict.claim.admits(parse<double>(text)) == verdict.holds()) {
      break;
    }
  }
  return with_unit(text, verdict.claim.unit);
}

std::string format_range(const Findings& findings, std::size_t claim) {
  const std::optional<Spread> spread = findings.spread_of_verdict(claim);
  if (!spread || !std::isfinite(spread->mean())) {
    return spread ? kNoValue : "";
  }
  const auto text = [&](double value) {
    return with_unit(format_cell(value, decimals_for(value)), findings.verdicts[claim].claim.unit);
  };
  const auto [least, most] = std::ranges::minmax(spread->values);
  return fmt::format("{} to {}", text(least), text(most));
}

std::string format_bounds(const Claim& claim) {
  if (!claim.has("at-most")) {
    return with_unit("at least " + to_text(claim.at_least), claim.unit);
  }
  if (!claim.has("at-least")) {
    return with_unit("at most " + to_text(claim.at_most), claim.unit);
  }
  return with_unit(fmt::format("{} to {}", claim.at_least, claim.at_most), claim.unit);
}

Rows table_of_runs(const Plan& plan, const Findings& findings) {
  Rows rows(1 + plan.runs.size());
  for (std::size_t index = 0; index < plan.grid.axes.size(); ++index) {
    const Axis& axis = plan.grid.axes[index];
    rows.front().push_back(axis.title);
    for (std::size_t run = 0; run < plan.runs.size(); ++run) {
      const int label = plan.runs[run].point[index];
      rows[1 + run].push_back(label == kAnywhere ? "" : axis.titles[label]);
    }
  }
  for (std::size_t row = 0; !findings.tools.empty() && row < rows.size(); ++row) {
    rows[row].push_back(row == 0 ? "Tool" : findings.tools[row - 1]);
  }
  for (std::size_t measure = 0; measure < findings.measures.size(); ++measure) {
    rows.front().push_back(plan.experiment.measures[measure].heading());
    const int decimals = decimals_for(findings.measures[measure]);
    for (std::size_t run = 0; run < plan.runs.size(); ++run) {
      const Point& point = plan.runs[run].point;
      std::string cell = format_cell(findings.measure_at(measure, point), decimals);
      if (const auto spread = findings.spread_at(measure, point); spread && cell != kNoValue) {
        cell += " ± " + format_cell(spread->deviation(), decimals);
      }
      rows[1 + run].push_back(std::move(cell));
    }
  }
  return rows;
}

Rows table_of_claims(const Plan& plan, const Findings& findings) {
  Rows rows{{"Claim", "Holds", "Measured", "Needed", "Paper"}};
  for (std::size_t claim = 0; claim < findings.verdicts.size(); ++claim) {
    const Verdict& verdict = findings.verdicts[claim];
    const std::string range = format_range(findings, claim);
    const std::string where = plan.grid.name_of(verdict.worst.point);
    rows.push_back({verdict.claim.name,
                    verdict.claim.observation ? format_appearance(verdict)
                    : verdict.holds()         ? "yes"
                                              : "NO",
                    format_measured(verdict) + (where.empty() ? "" : " at " + where) +
                        (range.empty() ? "" : " (" + range + ")"),
                    format_bounds(verdict.claim), verdict.claim.paper});
  }
  return rows;
}

std::string describe_mode(const Plan& plan) {
  std::set<int> seeds;
  for (std::size_t trial = 0; trial < plan.trials(); ++trial) {
    seeds.insert(plan.trial(trial).scenario.seed);
  }
  const int repeats = plan.experiment.repeats;
  return fmt::format("{} run{}{}, {}, with seed{} {}", plan.runs.size(),
                     plan.runs.size() == 1 ? "" : "s",
                     repeats == 1 ? "" : fmt::format(" made {} times", repeats),
                     plan.mode == Mode::kLive ? "live over iSCSI" : "simulated",
                     seeds.size() == 1 ? "" : "s", fmt::join(seeds, ", "));
}

}  // namespace prostore::lab
