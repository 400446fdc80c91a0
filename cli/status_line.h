#pragma once

#include <unistd.h>

#include <cstdio>
#include <string>

namespace prostore::cli {

// Progress on standard error. A terminal shows only the latest line, and none in the end.
class StatusLine {
 public:
  StatusLine() = default;
  StatusLine(const StatusLine&) = delete;
  StatusLine& operator=(const StatusLine&) = delete;
  ~StatusLine() { std::fputs(on_terminal_ ? kErase : "", stderr); }

  bool on_terminal() const { return on_terminal_; }
  void show(const std::string& text) const {
    std::fputs((on_terminal_ ? kErase + text : text + '\n').c_str(), stderr);
  }

 private:
  static constexpr const char* kErase = "\r\033[K";

  bool on_terminal_ = isatty(STDERR_FILENO) != 0;
};

}  // namespace prostore::cli
