#include "lab/traces/text_lines.h"

#include <fmt/format.h>

#include <cstring>

#include "core/encoding.h"
#include "core/error.h"
#include "core/text.h"
#include "lab/traces/text_encoding.h"

namespace prostore {
namespace {

std::string_view without_marks(std::string_view line) {
  while (line.ends_with('\r')) {
    line.remove_suffix(1);
  }
  // Concatenated files have a byte-order mark at the start of each part.
  return without_byte_order_mark(line);
}

}  // namespace

TextLines::TextLines(OwnedStream stream)
    : name_(stream->name()),
      source_(as_utf8(std::move(stream))),
      buffer_(2 * kLongestLine.count()) {
  const auto lacks_line_feed = [this] { return unread_.find('\n') == std::string_view::npos; };
  while (lacks_line_feed() && size_of(unread_) <= kLongestLine && refill()) {
  }
  line_end_ = lacks_line_feed() ? '\r' : '\n';
}

std::optional<std::string_view> TextLines::next() {
  std::size_t end = unread_.find(line_end_);
  while (end == std::string_view::npos && size_of(unread_) <= kLongestLine && refill()) {
    end = unread_.find(line_end_);
  }
  if (unread_.empty()) {
    return std::nullopt;
  }
  ++number_;
  const std::string_view line = unread_.substr(0, end);
  unread_.remove_prefix(std::min(line.size() + 1, unread_.size()));
  if (size_of(line) > kLongestLine) {
    throw InputError(fmt::format("{}: the line is longer than {}; check that this is a text trace",
                                 place(), to_text(kLongestLine)));
  }
  return without_marks(line);
}

std::vector<std::string_view> TextLines::look_ahead() {
  bool more = true;
  while (more && size_of(unread_) <= kLongestLine) {
    more = refill();
  }
  // Always look at the same amount, however much the reads returned, so that a pipe and a file give
  // the same sample.
  std::string_view text = unread_.substr(0, kLongestLine.count());
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const std::size_t end = text.find(line_end_);
    if (end == std::string_view::npos && more) {
      break;
    }
    lines.push_back(without_marks(text.substr(0, end)));
    text.remove_prefix(std::min(end, text.size() - 1) + 1);
  }
  return lines;
}

std::string TextLines::place() const { return fmt::format("{}:{}", name_, number_); }

bool TextLines::refill() {
  if (!unread_.empty()) {
    std::memmove(buffer_.data(), unread_.data(), unread_.size());
  }
  const std::size_t count = source_->read(std::span(buffer_).subspan(unread_.size()));
  unread_ = {buffer_.data(), unread_.size() + count};
  return count > 0;
}

}  // namespace prostore
