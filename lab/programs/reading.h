#pragma once

#include <functional>
#include <string>

namespace prostore {

// A number that a program prints.
struct Reading {
  std::string name;
  // From all of its output. Throws Failure.
  std::function<double(const std::string& output)> find;
};

// The number in the first parentheses of an extended regular expression, where it last matches.
// Throws InputError.
Reading reading_by_pattern(const std::string& name, const std::string& pattern);

}  // namespace prostore
