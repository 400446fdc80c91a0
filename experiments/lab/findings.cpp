#include "experiments/lab/findings.h"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/error.h"
#include "experiments/lab/figures.h"

namespace prostore::lab {
namespace {

// The words that can follow the longest start of `key` that some run knows.
std::string explain_unknown(const std::string& key, const std::vector<RunResult>& results,
                            std::set<std::string> words) {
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

// A measure that has been computed, or else a key of the runs' results.
Values look_up(const std::string& name, const Plan& plan, const std::vector<RunResult>& results,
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
  for (std::size_t run = 0; run < results.size(); ++run) {
    if (const auto reading = results[run].readings.find(key);
        reading != results[run].readings.end()) {
      values.push_back({plan.runs[run].point, reading->second});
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

// A note that every run has is given once.
std::vector<std::string> gather_notes(const Plan& plan, const std::vector<RunResult>& results) {
  std::vector<std::string> notes = plan.notes;
  for (std::size_t run = 0; run < results.size(); ++run) {
    for (const std::string& note : results[run].notes) {
      const bool common = std::ranges::all_of(results, [&note](const RunResult& result) {
        return std::ranges::count(result.notes, note) > 0;
      });
      if (!common) {
        notes.push_back(fmt::format("run {}: {}", plan.grid.name_of(plan.runs[run].point), note));
      } else if (run == 0) {
        notes.push_back(note);
      }
    }
  }
  return notes;
}

}  // namespace

std::optional<double> Findings::measure_at(std::size_t measure, const Point& run) const {
  const auto cell = std::ranges::find_if(
      measures[measure], [&run](const Cell& each) { return lies_at(each.point, run); });
  return cell == measures[measure].end() ? std::nullopt : std::optional(cell->value);
}

Findings assess(const Plan& plan, const std::vector<RunResult>& results) {
  Findings findings{.notes = gather_notes(plan, results)};
  const Lookup lookup = [&](const std::string& name) {
    return look_up(name, plan, results, findings);
  };
  const auto values_of = [&](const Measure& measure) {
    return blaming(measure.place_of("value"),
                   [&] { return evaluate(measure.value, plan.grid, lookup); });
  };
  for (const Measure& measure : plan.experiment.measures) {
    findings.measures.push_back(values_of(measure));
  }
  for (const Claim& claim : plan.experiment.claims) {
    findings.verdicts.push_back(judge(claim, values_of(claim)));
    if (!std::isfinite(findings.verdicts.back().worst.value)) {
      findings.notes.push_back(
          fmt::format("claim {} has no value, as from a division by zero; see whether the runs did "
                      "any such work",
                      claim.name));
    }
  }
  for (const Figure& figure : plan.experiment.figures) {
    findings.figures.push_back(compose(figure, plan, results, lookup));
  }
  return findings;
}

}  // namespace prostore::lab
