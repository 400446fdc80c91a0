#pragma once

#include <string>
#include <vector>

namespace prostore::cli {

// What --help knows of a command, as plain data.
struct Outline {
  struct Argument {
    std::vector<std::string> names;  // A flag's names have their dashes, and the long one is last.
    std::string placeholder;         // Empty for an operand, and for a flag that takes no value.
    std::string help;
    bool required = false;
    bool repeats = false;  // An operand that takes all the words that are left.
  };

  std::string name;
  std::string path;  // As in "prostore ctl stats".
  std::string help;
  std::string footer;
  std::vector<Argument> operands;
  std::vector<Argument> flags;  // Its own, without --help.
  std::vector<Outline> commands;
};

}  // namespace prostore::cli
