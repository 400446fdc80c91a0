#pragma once

#include <functional>
#include <string>
#include <vector>

namespace prostore {

// A number that a program prints.
struct Reading {
  std::string name;
  // Extracts the number from the program's output. Throws Failure if it is not there.
  std::function<double(const std::string& output)> find;
};

// The numbers in a report that a known tool prints.
struct ToolReport {
  std::vector<std::string> names;
  // Gives one number for each name. Throws Failure if the output has no such report.
  std::function<std::vector<double>(const std::string& output)> parse = [](const auto& /*output*/) {
    return std::vector<double>();
  };
};

// Returns a reading that finds the last line matching `pattern`, an extended regular expression,
// and takes the number in its first parentheses. Throws InputError if the pattern is invalid or has
// no parentheses.
Reading reading_by_pattern(const std::string& name, const std::string& pattern);

}  // namespace prostore
