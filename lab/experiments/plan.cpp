#include "lab/experiments/plan.h"

#include <fmt/format.h>

#include <set>

#include "core/error.h"

namespace prostore::lab {
namespace {

constexpr std::size_t kMostRuns = 1000;
constexpr std::string_view kVariantPrefix = "variant.";

Axis axis_of(const Sweep& sweep, Mode mode) {
  const bool shortened = mode == Mode::kLive && !split_list(sweep.live).empty();
  const std::vector<std::string> labels = split_list(shortened ? sweep.live : sweep.values);
  if (labels.size() > kMostRuns) {
    throw InputError(fmt::format("{}: over {} values; leave some out", sweep.origin, kMostRuns));
  }
  Axis axis{sweep.name, sweep.title, labels, labels};
  std::set<std::string> seen;
  for (int index = 0; index < std::ssize(labels); ++index) {
    const std::optional<double> amount = axis.position(index);
    if (!seen.insert(amount ? to_text(*amount) : canonical_name(labels[index])).second) {
      throw InputError(fmt::format("{}: {} is listed twice; keep one of them",
                                   sweep.place_of(shortened ? "live" : "values"), labels[index]));
    }
  }
  return axis;
}

std::set<std::size_t> sweeps_of(const Variant& variant, const Grid& grid) {
  std::set<std::size_t> axes;
  for (std::size_t axis = 0; !variant.has("over") && axis < grid.axes.size(); ++axis) {
    axes.insert(axis);
  }
  for (const std::string& name : split_list(variant.over)) {
    if (canonical_name(name) != "none") {
      axes.insert(
          with_error_context(variant.place_of("over"), [&] { return grid.axis_named(name); }));
    }
  }
  axes.erase(kVariantAxis);
  return axes;
}

std::vector<Point> points_of(const Variant& variant, const Plan& plan) {
  std::vector<Point> points{plan.grid.anywhere()};
  points.front()[kVariantAxis] = plan.grid.axes[kVariantAxis].index_of(variant.name);
  for (const std::size_t axis : sweeps_of(variant, plan.grid)) {
    const auto length = std::ssize(plan.grid.axes[axis].labels);
    if (plan.runs.size() + points.size() * length > kMostRuns) {
      throw InputError(fmt::format(
          "{}: this makes over {} runs; sweep fewer values, or limit a variant's sweeps with over",
          plan.experiment.sweeps[axis - 1].origin, kMostRuns));
    }
    for (Point point : std::exchange(points, {})) {
      for (point[axis] = 0; point[axis] < length; ++point[axis]) {
        points.push_back(point);
      }
    }
  }
  return points;
}

// Rejects a swept key that `others` also sets, since the runs would not be what their labels say.
std::vector<Assignment> swept_at(const Point& point, const Plan& plan,
                                 std::vector<Assignment> others) {
  std::vector<Assignment> swept;
  for (std::size_t axis = kVariantAxis + 1; axis < point.size(); ++axis) {
    if (point[axis] == kAnywhere) {
      continue;
    }
    const Sweep& sweep = plan.experiment.sweeps[axis - 1];
    for (const std::string& key : split_list(canonical_name(sweep.key))) {
      if (const auto other = std::ranges::find(others, key, &Assignment::key);
          other != others.end()) {
        throw InputError(
            fmt::format("{}: {} is swept at {}; change that sweep, or set it in one place only",
                        other->origin, key, sweep.origin));
      }
      swept.push_back({key, plan.grid.axes[axis].labels[point[axis]], sweep.origin});
      others.push_back(swept.back());
    }
  }
  return swept;
}

void add_runs(const Variant& variant, const Scenario& base, const std::vector<Assignment>& flags,
              Plan& plan) {
  std::vector<Assignment> settings = variant.settings;
  if (plan.mode == Mode::kLive) {
    settings.insert(settings.end(), plan.experiment.live.begin(), plan.experiment.live.end());
  }
  Scenario scenario = base;
  scenario.assign(settings, plan.experiment.folder());
  scenario.assign(flags);
  settings.insert(settings.end(), flags.begin(), flags.end());
  for (const Point& point : points_of(variant, plan)) {
    plan.runs.push_back({point, scenario});
    plan.runs.back().scenario.assign(swept_at(point, plan, settings), plan.experiment.folder());
  }
  for (const Assignment& flag : flags) {
    if (flag.key != "enable" &&
        std::ranges::count(variant.settings, flag.key, &Assignment::key) > 0) {
      plan.notes.push_back(
          fmt::format("{} overrides the {} of variant {}", flag.origin, flag.key, variant.name));
    }
  }
}

void change_variant(Experiment& experiment, Assignment flag) {
  flag.key.erase(0, kVariantPrefix.size());
  for (Variant& variant : experiment.variants) {
    if (const std::string prefix = canonical_name(variant.name) + '.';
        flag.key.starts_with(prefix)) {
      flag.key.erase(0, prefix.size());
      std::erase_if(variant.settings, [&](const Assignment& own) { return own.key == flag.key; });
      variant.settings.push_back(std::move(flag));
      return;
    }
  }
  throw InputError(fmt::format("{}: this experiment has no variant \"{}\"; see `experiment show`",
                               flag.origin, flag.key.substr(0, flag.key.find('.'))));
}

// Applies the flags that change the experiment itself, and returns the rest.
std::vector<Assignment> apply_own_flags(Plan& plan) {
  std::vector<Assignment> rest;
  for (const Assignment& flag : plan.flags) {
    if (flag.key == "repeats") {
      plan.experiment.set_repeats(flag);
    } else if (flag.key.starts_with(kVariantPrefix)) {
      change_variant(plan.experiment, flag);
    } else {
      rest.push_back(flag);
    }
  }
  return rest;
}

// Adds a measure, and so a column of the report, for each reading that the user defined.
void measure_readings(const ProgramConfig& program, std::vector<Measure>& measures) {
  std::ptrdiff_t added = 0;
  for (const auto& [name, pattern] : program.readings) {
    const Measure column{{name, name, program.origin_of("reading." + name)},
                         "program.readings." + name};
    const auto namesake = std::ranges::find(
        measures, name, [](const Measure& each) { return canonical_name(each.name); });
    if (namesake == measures.end()) {
      measures.insert(measures.begin() + added++, column);
    } else if (canonical_name(namesake->value).find(column.value) == std::string::npos) {
      throw InputError(fmt::format("{}: the measure at {} is also named {}; rename the reading",
                                   column.origin, namesake->origin, name));
    }
  }
}

}  // namespace

Run Plan::trial(std::size_t index) const {
  Run run = runs[index % runs.size()];
  run.scenario.seed =
      int((run.scenario.seed + index / runs.size()) & std::numeric_limits<int>::max());
  return run;
}

Plan make_plan(Experiment experiment, Mode mode, std::vector<Assignment> flags) {
  Plan plan{std::move(experiment), mode, std::move(flags)};
  const std::vector<Assignment> scenario_flags = apply_own_flags(plan);
  std::vector<Variant> variants = plan.experiment.variants;
  std::erase_if(variants,
                [mode](const Variant& variant) { return mode == Mode::kLive && !variant.live; });
  if (variants.empty()) {
    throw InputError(
        fmt::format("{}: no variant is left to run live; turn one on, or leave out --live",
                    plan.experiment.variants.front().place_of("live")));
  }
  Axis variant_axis{.name = "variant", .title = "Variant"};
  for (const Variant& variant : variants) {
    variant_axis.labels.push_back(variant.name);
    variant_axis.titles.push_back(variant.title);
  }
  plan.grid.axes.push_back(std::move(variant_axis));
  for (const Sweep& sweep : plan.experiment.sweeps) {
    plan.grid.axes.push_back(axis_of(sweep, mode));
  }

  Scenario base;
  base.read(plan.experiment.base, plan.experiment.folder());
  for (const Variant& variant : variants) {
    add_runs(variant, base, scenario_flags, plan);
  }
  for (const Run& run : plan.runs) {
    const ProgramConfig& program = run.scenario.program;
    if (program.exists() && mode != Mode::kLive) {
      throw InputError(
          fmt::format("{}: a real program cannot be simulated; add --live", program.origin));
    }
    measure_readings(program, plan.experiment.measures);
  }
  return plan;
}

}  // namespace prostore::lab
