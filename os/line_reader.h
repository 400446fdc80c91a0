#pragma once

#include <optional>
#include <string>

#include "core/units.h"

namespace prostore {

// Cuts what a pipe or socket delivers into lines.
class LineReader {
 public:
  explicit LineReader(int fd) : fd_(fd) {}

  // One read, which blocks if the descriptor does. False at the end of the stream, after which a
  // last line without a newline counts as whole.
  bool fill();
  // A line that `fill` has read, without its newline.
  std::optional<std::string> next();
  // Reads until there is a line. None at the end of the stream, or after `timeout` without input.
  std::optional<std::string> wait_for_line(Duration timeout);

  Bytes buffered() const { return size_of(buffer_); }

 private:
  int fd_;
  std::string buffer_;
};

}  // namespace prostore
