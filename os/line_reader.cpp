#include "os/line_reader.h"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>

namespace prostore {

bool LineReader::fill() {
  std::array<char, 4096> chunk{};
  const ssize_t size = read(fd_, chunk.data(), chunk.size());
  if (size > 0) {
    buffer_.append(chunk.data(), size);
    return true;
  }
  if (size < 0 && (errno == EAGAIN || errno == EINTR)) {
    return true;
  }
  if (!buffer_.empty() && buffer_.back() != '\n') {
    buffer_ += '\n';
  }
  return false;
}

std::optional<std::string> LineReader::next() {
  const std::size_t end = buffer_.find('\n');
  if (end == std::string::npos) {
    return std::nullopt;
  }
  std::string line = buffer_.substr(0, end);
  buffer_.erase(0, end + 1);
  return line;
}

std::optional<std::string> LineReader::wait_for_line(Duration timeout) {
  pollfd readable{.fd = fd_, .events = POLLIN};
  while (true) {
    if (auto line = next()) {
      return line;
    }
    if (poll(&readable, 1, static_cast<int>(timeout / 1ms)) == 0 || !fill()) {
      return next();
    }
  }
}

}  // namespace prostore
