#include "lab/experiments/grid.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "core/error.h"
#include "core/text.h"

namespace prostore::lab {
namespace {

constexpr std::size_t kMostCells = 10'000;

template <class T>
std::optional<T> try_parse(const std::string& text) {
  try {
    return parse<T>(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::optional<double> amount_in(const std::string& label) {
  if (const auto size = try_parse<Bytes>(label); size && !try_parse<double>(label)) {
    return double(size->count());
  }
  if (const auto time = try_parse<Duration>(label)) {
    return to_seconds(*time);
  }
  return try_parse<double>(label);
}

std::optional<Point> merge(Point first, const Point& second) {
  for (std::size_t axis = 0; axis < first.size(); ++axis) {
    if (first[axis] == kAnywhere) {
      first[axis] = second[axis];
    } else if (second[axis] != kAnywhere && second[axis] != first[axis]) {
      return std::nullopt;
    }
  }
  return first;
}

}  // namespace

std::optional<double> Axis::position(int index) const { return amount_in(labels.at(index)); }

bool Axis::numeric() const {
  return std::ranges::all_of(labels,
                             [](const std::string& label) { return amount_in(label).has_value(); });
}

int Axis::index_of(const std::string& label) const {
  auto found = std::ranges::find(labels, canonical_name(label), canonical_name);
  if (const auto amount = amount_in(label); amount && found == labels.end()) {
    found = std::ranges::find(labels, amount, amount_in);
  }
  if (found == labels.end()) {
    throw InputError(
        fmt::format("no run has {} \"{}\"; choose from {}", name, label, fmt::join(labels, ", ")));
  }
  return int(found - labels.begin());
}

std::size_t Grid::axis_named(const std::string& name) const {
  std::vector<std::string> names;
  for (const Axis& axis : axes) {
    if (canonical_name(axis.name) == canonical_name(name)) {
      return names.size();
    }
    names.push_back(axis.name);
  }
  throw InputError(
      fmt::format("no sweep is named \"{}\"; choose from {}", name, fmt::join(names, ", ")));
}

std::string Grid::name_of(const Point& point) const {
  std::vector<std::string> parts;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    if (point[axis] != kAnywhere) {
      parts.push_back((axis == kVariantAxis ? "" : axes[axis].name + "=") +
                      axes[axis].labels[point[axis]]);
    }
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string Grid::title_of(const Point& point) const {
  std::vector<std::string> parts;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    if (point[axis] != kAnywhere) {
      parts.push_back((axis == kVariantAxis ? "" : axes[axis].name + " ") +
                      axes[axis].titles[point[axis]]);
    }
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

bool lies_at(const Point& part, const Point& whole) {
  return std::ranges::equal(part, whole,
                            [](int own, int other) { return own == kAnywhere || own == other; });
}

bool varies_with(const Values& values, std::size_t axis) {
  return std::ranges::any_of(values,
                             [axis](const Cell& cell) { return cell.point[axis] != kAnywhere; });
}

Values combine(const Values& left, const Values& right,
               const std::function<double(double, double)>& operation) {
  Values result;
  for (const Cell& first : left) {
    for (const Cell& second : right) {
      if (auto point = merge(first.point, second.point)) {
        result.push_back({std::move(*point), operation(first.value, second.value)});
      }
    }
    if (result.size() > kMostCells) {
      throw InputError(
          fmt::format("it has over {} values; select among the runs, as in x[on]", kMostCells));
    }
  }
  return result;
}

std::vector<std::pair<Point, Values>> group(const Values& values,
                                            const std::vector<std::size_t>& axes) {
  std::map<Point, Values> groups;
  for (const Cell& cell : values) {
    Point rest = cell.point;
    for (const std::size_t axis : axes) {
      rest[axis] = kAnywhere;
    }
    groups[rest].push_back(cell);
  }
  return {groups.begin(), groups.end()};
}

}  // namespace prostore::lab
