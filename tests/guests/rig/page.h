#pragma once

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "tests/guests/rig/shell.h"

namespace prostore {

// The commands of a how-to page, so that a test runs what the reader is told to.
class Page {
 public:
  // What the page says, and what the test needs there, such as an address.
  using Replacements = std::vector<std::pair<std::string, std::string>>;

  // `name` is a file in docs/.
  explicit Page(const std::string& name, const Replacements& replacements = {});

  // Those of the `sh` blocks between this heading and the next. A command is a line, with the lines
  // that a backslash or a here-document joins to it. Throws Failure if there are none.
  std::vector<std::string> commands(const std::string& heading) const;

  // Runs them in order, and gives all their output. Each must succeed.
  std::string follow(const std::string& heading, Shell& shell) const;

  // Those that have commands, for a test to show that it leaves none out.
  std::set<std::string> headings() const;

 private:
  struct Step {
    std::string heading;
    std::string command;
  };

  std::string name_;
  std::vector<Step> steps_;
};

}  // namespace prostore
