#pragma once

#include <functional>
#include <string>

namespace prostore {

// A number that a program prints.
struct Reading {
  std::string name;
  // Extracts the number from the program's output. Throws Failure if it is not there.
  std::function<double(const std::string& output)> find;
};

// Returns a reading that finds the last line matching `pattern`, an extended regular expression,
// and takes the number in its first parentheses. Throws InputError if the pattern is invalid or has
// no parentheses.
Reading reading_by_pattern(const std::string& name, const std::string& pattern);

}  // namespace prostore
