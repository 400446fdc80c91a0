#pragma once

#include <unistd.h>

#include <cstdio>
#include <string>
#include <utility>

#include "core/units.h"

namespace prostore::cli {

// Shows progress on standard error. On a terminal each line replaces the one before, and the
// destructor erases the last.
class StatusLine {
 public:
  StatusLine() = default;
  StatusLine(const StatusLine&) = delete;
  StatusLine& operator=(const StatusLine&) = delete;
  ~StatusLine() { std::fputs(on_terminal_ ? kErase : "", stderr); }

  bool on_terminal() const { return on_terminal_; }

  // Says whether a task that has run this long should show a new line: each second on a terminal,
  // and every ten seconds elsewhere. An earlier time than the last starts a new task.
  bool is_due(Duration elapsed) {
    const bool new_task = elapsed < last_seen_;
    const Duration period = on_terminal_ ? 1s : 10s;
    return std::exchange(last_seen_, elapsed) / period != elapsed / period || new_task;
  }
  void show(const std::string& text) const {
    std::fputs((on_terminal_ ? kErase + text : text + '\n').c_str(), stderr);
  }

 private:
  static constexpr const char* kErase = "\r\033[K";

  bool on_terminal_ = isatty(STDERR_FILENO) != 0;
  Duration last_seen_{};
};

}  // namespace prostore::cli
