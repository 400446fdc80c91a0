// An experiment's runs lie on a grid: one axis for the variants, and one for each sweep.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace prostore::lab {

// One dimension of the grid. Its labels are the variants' names, or the values of a sweep.
struct Axis {
  std::string name;
  std::string title;
  std::vector<std::string> labels;  // As the file spells them.
  std::vector<std::string> titles;  // The text to display for each label.

  // Returns a label as a number: bytes for a size, seconds for a time, or the plain number. Returns
  // nullopt for any other label.
  std::optional<double> position(int index) const;
  // Returns true if every label has a position.
  bool numeric() const;
  // Finds a label by its spelling or by its amount, so that 1M also finds 1024K. Throws InputError
  // if there is none.
  int index_of(const std::string& label) const;
};

inline constexpr std::size_t kVariantAxis = 0;
// The index that a Point has on an axis that its value does not depend on.
inline constexpr int kAnywhere = -1;
// A place on the grid: an index into the labels of each axis, or kAnywhere.
using Point = std::vector<int>;

// The axes of an experiment: the variants first, and then the sweeps.
struct Grid {
  std::vector<Axis> axes;

  Point anywhere() const {
    Point point(axes.size(), kAnywhere);
    return point;
  }
  // Returns the index of an axis. Throws InputError if none has that name.
  std::size_t axis_named(const std::string& name) const;
  // Spells a point as a formula would select it, such as "on, idle=1s".
  std::string name_of(const Point& point) const;
  // Spells a point for a figure's legend, such as "Flushing on, idle 1s".
  std::string title_of(const Point& point) const;
};

struct Cell {
  Point point;
  double value;
};
// A quantity at each point where it is known.
using Values = std::vector<Cell>;

// Returns true if `part` equals `whole` on every axis on which `part` is not kAnywhere.
bool lies_at(const Point& part, const Point& whole);
bool varies_with(const Values& values, std::size_t axis);

// Applies `operation` to each pair of cells that agree on the axes that both depend on, like a
// database join. Throws InputError if the result has too many cells.
Values combine(const Values& left, const Values& right,
               const std::function<double(double, double)>& operation);
// Groups the cells whose points differ only on `axes`. Each group's point is kAnywhere on those
// axes.
std::vector<std::pair<Point, Values>> group(const Values& values,
                                            const std::vector<std::size_t>& axes);

}  // namespace prostore::lab
