// The points of a sweep: every combination of the values of its varied settings.
#pragma once

#include <string>
#include <vector>

#include "core/settings.h"

namespace prostore::sweep {

inline constexpr std::size_t kMostPoints = 100'000;

// Returns the key of a setting or a column in canonical spelling. Throws InputError if it is
// malformed.
std::string parse_key(std::string_view text);

// Enumerates the points of a sweep. They are numbered from zero, and the last axis changes fastest.
class Space {
 public:
  struct Axis {
    std::string key;
    std::vector<std::string> values;
  };

  // Each string has the form KEY=A,B,... A value in brackets may be empty or hold commas, and 1..5
  // stands for the whole numbers in that range. Throws InputError.
  explicit Space(const std::vector<std::string>& varied);

  const std::vector<Axis>& axes() const { return axes_; }
  std::size_t size() const { return size_; }
  // Returns a point's settings, one for each axis.
  std::vector<Assignment> at(std::size_t point) const;
  // Names a point for messages, counting from 1: "point 3 (luns=2 seed=1)".
  std::string name_of(std::size_t point) const;

 private:
  std::vector<Axis> axes_;
  std::size_t size_ = 1;
};

// One of `count` parts of a sweep. A shard takes every `count`th point, so that neighbouring points
// that are slow to run are spread over the shards.
struct Shard {
  std::size_t number = 1;  // From 1.
  std::size_t count = 1;

  // Parses "I/N". Throws InputError.
  static Shard parse(const std::string& text);
  // Returns this shard's points, in a sweep that has `points` in all.
  std::vector<std::size_t> points_among(std::size_t points) const;
};

}  // namespace prostore::sweep
