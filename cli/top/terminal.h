#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/units.h"

struct screen;  // ncurses's.

namespace prostore::cli {

// Takes over the whole terminal, and restores it when destroyed.
class Terminal {
 public:
  // Throws Failure.
  Terminal();
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal();

  // What does not fit is cut off. The footer takes the last line.
  void draw(const std::vector<std::string>& lines, const std::string& footer);
  // Gives the next key, or none after `timeout`. A change of size counts as a key. Throws Failure
  // once the terminal has hung up.
  std::optional<int> await_key(Duration timeout);

 private:
  screen* screen_;
};

}  // namespace prostore::cli
