#include "lab/experiments/sweep/sweep.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <fstream>
#include <mutex>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "apps/plugin/paths.h"
#include "core/error.h"
#include "lab/experiments/parallel.h"
#include "lab/experiments/sweep/columns.h"
#include "lab/experiments/trial.h"
#include "lab/sim/scenario_inputs.h"

namespace prostore::sweep {
namespace {

std::uint64_t hash_of_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::vector<char> piece((1_MiB).count());
  std::uint64_t hash = 0;
  while (file.read(piece.data(), std::ssize(piece)).gcount() > 0) {
    hash = XXH3_64bits_withSeed(piece.data(), file.gcount(), hash);
  }
  if (!file.eof()) {
    throw InputError(fmt::format("cannot read {}; every shard needs the same input files", path));
  }
  return hash;
}

std::vector<std::string> figures_of(const lab::RunResult& result,
                                    const std::vector<std::string>& keys) {
  std::vector<std::string> figures;
  for (const std::string& key : keys) {
    const auto reading = result.readings.find(canonical_name(key));
    const bool known = reading != result.readings.end() && std::isfinite(reading->second);
    figures.push_back(known ? to_text(reading->second) : "");
  }
  return figures;
}

// Lists each note once. Unless all points have it, it is prefixed with the first point that does.
std::vector<std::string> gather(const std::vector<std::vector<std::string>>& notes,
                                const std::vector<std::size_t>& points, const Space& space) {
  std::map<std::string, std::vector<std::size_t>> holders;
  for (std::size_t index = 0; index < points.size(); ++index) {
    for (const std::string& note : notes[index]) {
      holders[note].push_back(points[index]);
    }
  }
  std::vector<std::string> texts;
  for (const auto& [note, own] : holders) {
    const std::string others = own.size() > 1 ? fmt::format(" and {} more", own.size() - 1) : "";
    texts.push_back(own.size() == points.size()
                        ? note
                        : fmt::format("{}{}: {}", space.name_of(own.front()), others, note));
  }
  return texts;
}

}  // namespace

Sweep::Sweep(Description description)
    : description_(std::move(description)), space_(description_.varied) {
  if (space_.axes().empty()) {
    throw InputError("nothing to vary; give --vary KEY=A,B,..., or --merge for shards");
  }
  refuse_fixed_keys();
  if (!description_.file.empty()) {
    base_.read(description_.file);
    inputs_.insert(description_.file);
  }
  base_.assign(description_.flags);

  lab::DryRun dry;
  Columns columns;
  for (std::size_t point = 0; point < space_.size(); ++point) {
    with_error_context(space_.name_of(point), [&] {
      const Scenario scenario = scenario_at(point);
      scenario.program.refuse_to_simulate();
      columns.learn(scenario, lab::summarize(dry.of(scenario)));
      std::ranges::copy(inputs_of(scenario), std::inserter(inputs_, inputs_.end()));
    });
  }
  with_error_context("--columns", [&] { columns.check(description_.columns); });
  blank_.figures = description_.columns.empty() ? columns.defaults() : description_.columns;
  for (const Space::Axis& axis : space_.axes()) {
    blank_.varied.push_back(axis.key);
  }
}

// A flag that sets a varied key would have no effect. Apps and plugins accumulate, so they may be
// both set and varied.
void Sweep::refuse_fixed_keys() const {
  for (const Assignment& flag : description_.flags) {
    if (flag.key != "enable" && flag.key != kPluginKey &&
        std::ranges::count(space_.axes(), flag.key, &Space::Axis::key) > 0) {
      throw InputError(
          fmt::format("{}: {} is also varied; set it in one place only", flag.origin, flag.key));
    }
  }
}

Scenario Sweep::scenario_at(std::size_t point) const {
  Scenario scenario = base_;
  scenario.assign(space_.at(point));
  return scenario;
}

Identity Sweep::identity(std::string_view version) const {
  std::vector<std::string> parts{std::string(version), blank_.header()};
  for (const Assignment& flag : description_.flags) {
    parts.insert(parts.end(), {flag.key, flag.value});
  }
  for (const Space::Axis& axis : space_.axes()) {
    parts.push_back(axis.key);
    parts.insert(parts.end(), axis.values.begin(), axis.values.end());
  }
  std::multiset<std::uint64_t> contents;
  for (const std::string& input : inputs_) {
    contents.insert(hash_of_file(input));
  }
  const std::string all = fmt::format("{}\n{}", fmt::join(parts, "\n"), fmt::join(contents, " "));
  return {space_.size(), XXH3_64bits(all.data(), all.size())};
}

Results Sweep::run(Shard shard, std::size_t jobs,
                   const std::function<void(std::size_t)>& on_progress) const {
  const std::vector<std::size_t> points = shard.points_among(space_.size());
  Sheet sheet = blank_;
  sheet.rows.resize(points.size());
  std::vector<std::vector<std::string>> notes(points.size());
  std::size_t finished = 0;
  std::mutex mutex;
  lab::run_in_parallel(points.size(), jobs, [&](std::size_t index) {
    const std::size_t point = points[index];
    try {
      lab::RunResult result = with_error_context(
          space_.name_of(point), [&] { return lab::summarize(simulate(scenario_at(point))); });
      sheet.rows[index] = make_row(point, space_.at(point), figures_of(result, sheet.figures));
      notes[index] = std::move(result.notes);
    } catch (const Failure& failure) {
      throw Failure(fmt::format("{}: {}", space_.name_of(point), failure.what()));
    }
    const std::lock_guard lock(mutex);
    on_progress(++finished);
  });
  return {std::move(sheet), gather(notes, points, space_)};
}

}  // namespace prostore::sweep
