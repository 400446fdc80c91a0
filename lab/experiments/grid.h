// An experiment's runs lie on a grid: one axis for the variants, and one for each sweep.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace prostore::lab {

struct Axis {
  std::string name;
  std::string title;
  std::vector<std::string> labels;  // As the file spells them.
  std::vector<std::string> titles;  // For people; one for each label.

  // A size in bytes, a time in seconds, or a plain number. None for any other label.
  std::optional<double> position(int index) const;
  bool numeric() const;
  // 1M also finds 1024K. Throws InputError.
  int index_of(const std::string& label) const;
};

inline constexpr std::size_t kVariantAxis = 0;
// On an axis that a value does not depend on.
inline constexpr int kAnywhere = -1;
// An index on each axis.
using Point = std::vector<int>;

struct Grid {
  std::vector<Axis> axes;

  Point anywhere() const {
    Point point(axes.size(), kAnywhere);
    return point;
  }
  // Throws InputError.
  std::size_t axis_named(const std::string& name) const;
  // As a formula selects it: "on, idle=1s".
  std::string name_of(const Point& point) const;
  // For a figure's key: "Flushing on, idle 1s".
  std::string title_of(const Point& point) const;
};

struct Cell {
  Point point;
  double value;
};
// A quantity at each point where it is known.
using Values = std::vector<Cell>;

// Whether `whole` has every index that `part` has.
bool lies_at(const Point& part, const Point& whole);
bool varies_with(const Values& values, std::size_t axis);

// Pairs the cells that agree on the axes that both depend on. Throws InputError if they are too
// many.
Values combine(const Values& left, const Values& right,
               const std::function<double(double, double)>& operation);
// Gathers the cells that differ on `axes` only. The point of each group is anywhere on those.
std::vector<std::pair<Point, Values>> group(const Values& values,
                                            const std::vector<std::size_t>& axes);

}  // namespace prostore::lab
