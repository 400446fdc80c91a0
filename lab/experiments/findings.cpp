#include "lab/experiments/findings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numeric>
#include <set>
#include <span>

#include "core/error.h"
#include "lab/experiments/figures.h"

namespace prostore::lab {
namespace {

using Results = std::span<const RunResult>;

// Suggests replacements for an unknown key: the words that can follow its longest known prefix.
std::string explain_unknown(const std::string& key, Results results, std::set<std::string> words) {
  std::string stem = canonical_name(key);
  std::set<std::string> found;
  for (stem += '.'; found.empty() && !stem.empty();) {
    for (const RunResult& result : results) {
      for (auto known = result.readings.lower_bound(stem);
           known != result.readings.end() && known->first.starts_with(stem); ++known) {
        found.insert(
            known->first.substr(stem.size(), known->first.find('.', stem.size()) - stem.size()));
      }
    }
    if (found.empty()) {
      stem.pop_back();
      stem.erase(stem.rfind('.') + 1);
    }
  }
  if (!stem.empty()) {
    return fmt::format("after \"{}\" choose from {}", stem, fmt::join(found, ", "));
  }
  for (const auto& [known, value] : results.front().readings) {
    const std::size_t dot = known.find('.');
    words.insert(dot == std::string::npos ? known : known.substr(0, dot) + ".*");
  }
  return fmt::format("put blanks around a minus, or choose from {}", fmt::join(words, ", "));
}

// Resolves a name as an earlier measure or, failing that, as a key of the runs' results.
Values look_up(const std::string& name, const Plan& plan, Results results,
               const Findings& findings) {
  const std::string key = canonical_name(name);
  std::set<std::string> measures;
  for (std::size_t index = 0; index < findings.measures.size(); ++index) {
    if (canonical_name(plan.experiment.measures[index].name) == key) {
      return findings.measures[index];
    }
    measures.insert(plan.experiment.measures[index].name);
  }
  Values values;
  for (std::size_t run = 0; run < plan.runs.size(); ++run) {
    Spread trials;
    for (std::size_t trial = run; trial < results.size(); trial += plan.runs.size()) {
      if (const auto reading = results[trial].readings.find(key);
          reading != results[trial].readings.end()) {
        trials.values.push_back(reading->second);
      }
    }
    if (!trials.values.empty()) {
      values.push_back({plan.runs[run].point, trials.mean()});
    }
  }
  if (values.empty()) {
    throw InputError(fmt::format("\"{}\" is neither an earlier measure nor a number of any run; {}",
                                 name, explain_unknown(name, results, measures)));
  }
  return values;
}

Verdict judge(const Claim& claim, Values values) {
  const Cell worst = std::ranges::min(values, {}, [&claim](const Cell& cell) {
    return std::isfinite(cell.value)
               ? std::min(cell.value - claim.at_least, claim.at_most - cell.value)
               : -std::numeric_limits<double>::infinity();
  });
  return {claim, std::move(values), worst};
}

// A note that every run has is listed once. Any other is prefixed with its run's name.
std::vector<std::string> gather_notes(const Plan& plan, Results results) {
  std::vector<std::string> notes = plan.notes;
  for (std::size_t run = 0; run < results.size(); ++run) {
    for (const std::string& note : results[run].notes) {
      const bool common = std::ranges::all_of(results, [&note](const RunResult& result) {
        return std::ranges::count(result.notes, note) > 0;
      });
      const Point& point = plan.runs[run % plan.runs.size()].point;
      const std::string text =
          common ? note : fmt::format("run {}: {}", plan.grid.name_of(point), note);
      if (std::ranges::count(notes, text) == 0) {
        notes.push_back(text);
      }
    }
  }
  return notes;
}

// Adds the measures and the verdicts.
void compute(const Plan& plan, Results results, Findings& findings) {
  const auto values_of = [&](const Measure& measure) {
    return with_error_context(measure.place_of("value"), [&] {
      return evaluate(measure.value, plan.grid, [&](const std::string& name) {
        return look_up(name, plan, results, findings);
      });
    });
  };
  for (const Measure& measure : plan.experiment.measures) {
    Values values = values_of(measure);
    for (Cell& cell : values) {
      if (const auto spread = findings.spread_at(findings.measures.size(), cell.point)) {
        cell.value = spread->mean();
      }
    }
    findings.measures.push_back(std::move(values));
  }
  for (const Claim& claim : plan.experiment.claims) {
    findings.verdicts.push_back(judge(claim, values_of(claim)));
  }
}

}  // namespace

double Spread::mean() const {
  return std::accumulate(values.begin(), values.end(), 0.0) / double(values.size());
}

double Spread::deviation() const {
  const double centre = mean();
  double squares = 0;
  for (const double value : values) {
    squares += (value - centre) * (value - centre);
  }
  return std::sqrt(squares / double(values.size() - 1));
}

std::optional<double> Findings::measure_at(std::size_t measure, const Point& run) const {
  const auto cell = std::ranges::find_if(
      measures[measure], [&run](const Cell& each) { return lies_at(each.point, run); });
  return cell == measures[measure].end() ? std::nullopt : std::optional(cell->value);
}

std::optional<Spread> Findings::spread_at(std::size_t measure, const Point& run) const {
  Spread spread;
  for (const Findings& repeat : repeats) {
    if (const auto value = repeat.measure_at(measure, run)) {
      spread.values.push_back(*value);
    }
  }
  return spread.values.size() < 2 ? std::nullopt : std::optional(spread);
}

std::optional<Spread> Findings::spread_of_verdict(std::size_t claim) const {
  Spread spread;
  for (const Findings& repeat : repeats) {
    spread.values.push_back(repeat.verdicts[claim].worst.value);
  }
  return repeats.empty() ? std::nullopt : std::optional(spread);
}

Findings assess(const Plan& plan, const std::vector<RunResult>& results) {
  const std::size_t runs = plan.runs.size();
  Findings findings{.notes = gather_notes(plan, results)};
  for (std::size_t first = 0; results.size() > runs && first < results.size(); first += runs) {
    compute(plan, Results(results).subspan(first, runs), findings.repeats.emplace_back());
  }
  compute(plan, results, findings);
  for (const Verdict& verdict : findings.verdicts) {
    if (!std::isfinite(verdict.worst.value)) {
      findings.notes.push_back(
          fmt::format("claim {} has no value, as from a division by zero; see whether the runs did "
                      "any such work",
                      verdict.claim.name));
    }
  }
  for (const Figure& figure : plan.experiment.figures) {
    findings.figures.push_back(compose(figure, plan, results, [&](const std::string& name) {
      return look_up(name, plan, results, findings);
    }));
  }
  if (!std::ranges::all_of(results, &std::string::empty, &RunResult::tool)) {
    std::ranges::transform(Results(results).first(runs), std::back_inserter(findings.tools),
                           &RunResult::tool);
  }
  return findings;
}

}  // namespace prostore::lab
