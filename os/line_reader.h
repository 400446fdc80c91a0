#pragma once

#include <optional>
#include <string>

#include "core/units.h"

namespace prostore {

// Splits what a pipe or socket delivers into lines. It does not own the descriptor.
class LineReader {
 public:
  explicit LineReader(int fd) : fd_(fd) {}

  // Reads once, and blocks if the descriptor is a blocking one. Returns false at the end of the
  // stream or on an error. A last line without a newline then counts as complete.
  bool fill();
  // Takes the next complete line that `fill` has read, without its newline. None if there is none.
  std::optional<std::string> next();
  // Reads until it has a line, and returns that. Returns none at the end of the stream, or after
  // `timeout` without any input.
  std::optional<std::string> wait_for_line(Duration timeout);

  Bytes buffered() const { return size_of(buffer_); }

 private:
  int fd_;
  std::string buffer_;
};

}  // namespace prostore
