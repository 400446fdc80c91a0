#include "experiments/lab/plan.h"

#include <fmt/format.h>

#include <set>

#include "core/error.h"

namespace prostore::lab {
namespace {

constexpr std::size_t kMostRuns = 1000;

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
      axes.insert(blaming(variant.place_of("over"), [&] { return grid.axis_named(name); }));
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

// Were a swept setting overridden, the runs would not be what their labels say.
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

void add_runs(const Variant& variant, const Scenario& base, Plan& plan) {
  std::vector<Assignment> settings = variant.settings;
  if (plan.mode == Mode::kLive) {
    settings.insert(settings.end(), plan.experiment.live.begin(), plan.experiment.live.end());
  }
  Scenario scenario = base;
  scenario.assign(settings, plan.experiment.folder());
  scenario.assign(plan.flags);
  settings.insert(settings.end(), plan.flags.begin(), plan.flags.end());
  for (const Point& point : points_of(variant, plan)) {
    plan.runs.push_back({point, scenario});
    plan.runs.back().scenario.assign(swept_at(point, plan, settings), plan.experiment.folder());
  }
  for (const Assignment& flag : plan.flags) {
    if (flag.key != "enable" &&
        std::ranges::count(variant.settings, flag.key, &Assignment::key) > 0) {
      plan.notes.push_back(
          fmt::format("{} overrides the {} of variant {}", flag.origin, flag.key, variant.name));
    }
  }
}

}  // namespace

Plan make_plan(Experiment experiment, Mode mode, std::vector<Assignment> flags) {
  Plan plan{std::move(experiment), mode, std::move(flags)};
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
    add_runs(variant, base, plan);
  }
  return plan;
}

}  // namespace prostore::lab
