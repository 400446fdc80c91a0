#include "lab/experiments/reductions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>

#include "core/error.h"
#include "core/text.h"

namespace prostore::lab {
namespace {

// A value, and where it lies along a sweep.
struct Sample {
  double place;
  double value;
};
using Samples = std::vector<Sample>;

double sum(const Samples& samples) {
  double total = 0;
  for (const Sample& sample : samples) {
    total += sample.value;
  }
  return total;
}

Sample least(const Samples& samples) { return std::ranges::min(samples, {}, &Sample::value); }
Sample most(const Samples& samples) { return std::ranges::max(samples, {}, &Sample::value); }

// Kendall's tau: the share of pairs that rise, less the share that fall.
double trend(const Samples& samples) {
  const auto sign = [](double number) { return int(number > 0) - int(number < 0); };
  double balance = 0;
  for (const Sample& first : samples) {
    for (const Sample& second : samples) {
      balance += sign(second.place - first.place) * sign(second.value - first.value);
    }
  }
  return balance / double(samples.size() * (samples.size() - 1));
}

struct Function {
  std::string_view name;
  bool needs_places;
  double (*apply)(const Samples&);
};

constexpr auto kFunctions = std::to_array<Function>({
    {"min", false, [](const Samples& all) { return least(all).value; }},
    {"max", false, [](const Samples& all) { return most(all).value; }},
    {"sum", false, sum},
    {"mean", false, [](const Samples& all) { return sum(all) / double(all.size()); }},
    {"argmin", true, [](const Samples& all) { return least(all).place; }},
    {"argmax", true, [](const Samples& all) { return most(all).place; }},
    {"trend", true, trend},
});

const Function& function_named(const std::string& name) {
  std::vector<std::string_view> names;
  for (const Function& function : kFunctions) {
    if (function.name == canonical_name(name)) {
      return function;
    }
    names.push_back(function.name);
  }
  throw InputError(
      fmt::format("unknown function \"{}\"; choose from {}", name, fmt::join(names, ", ")));
}

std::vector<std::size_t> axes_of(const Values& values, const Grid& grid) {
  std::vector<std::size_t> axes;
  for (std::size_t axis = 0; axis < grid.axes.size(); ++axis) {
    if (varies_with(values, axis)) {
      axes.push_back(axis);
    }
  }
  return axes;
}

}  // namespace

Values reduce(const std::string& function, const Values& values, std::vector<std::size_t> axes,
              const Grid& grid) {
  const Function& chosen = function_named(function);
  for (const std::size_t axis : axes) {
    if (!varies_with(values, axis)) {
      throw InputError(fmt::format("what {0} is given does not vary with {1}; leave {1} out",
                                   function, grid.axes[axis].name));
    }
  }
  if (axes.empty()) {
    axes = axes_of(values, grid);
  }
  if (chosen.needs_places && (axes.size() != 1 || !grid.axes[axes.front()].numeric())) {
    throw InputError(fmt::format(
        "{0} goes along one sweep of numbers, sizes or times; write {0}(x, SWEEP)", function));
  }
  Values result;
  for (const auto& [point, cells] : group(values, axes)) {
    if (chosen.needs_places && !varies_with(cells, axes.front())) {
      continue;
    }
    Samples samples;
    for (const Cell& cell : cells) {
      const double place =
          chosen.needs_places ? *grid.axes[axes.front()].position(cell.point[axes.front()]) : 0;
      samples.push_back({place, cell.value});
    }
    // Propagate NaN, or min and max would silently skip a run that has no value.
    const bool defined = !std::isnan(sum(samples));
    result.push_back({point, defined ? chosen.apply(samples) : std::nan("")});
  }
  return result;
}

}  // namespace prostore::lab
