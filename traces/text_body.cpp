#include "traces/text_body.h"

#include <fmt/format.h>

#include <utility>

#include "traces/formats/row.h"

namespace prostore {
namespace {

constexpr std::size_t kMostHeadings = 20;
// A title may hold a date and a time. A line with more numbers is a request, even if a broken one.
constexpr std::size_t kMostNumbersInAHeading = 2;

bool is_empty_row(std::string_view line) {
  return std::ranges::all_of(line, [](char letter) {
    return letter == ' ' || letter == '\t' || letter == ',' || letter == ';' || letter == '"';
  });
}

bool is_heading(std::string_view line) {
  return std::ranges::all_of(Row::kSeparators, [line](char separator) {
    Row row;
    row.split(line, separator);
    return row.numbers() <= kMostNumbersInAHeading;
  });
}

// Not a request whose first cell a spreadsheet has replaced with #VALUE! or ####.
bool is_comment(std::string_view line) {
  return line.starts_with('#') && (line.find_first_of(" \t0123456789") == 1 || is_heading(line));
}

// blkparse says this of each CPU's file, ahead of its events or after them.
bool is_blkparse_remark(std::string_view line) { return line.starts_with("Input file "); }

}  // namespace

TextBody::TextBody(OwnedStream stream, bool (*starts_body)(std::string_view line))
    : lines_(std::move(stream)) {
  while (const std::optional<std::string_view> line = next()) {
    if (starts_body(*line) || !is_heading(*line) || headings_.size() == kMostHeadings) {
      first_ = *line;
      first_is_next_ = true;
      return;
    }
    headings_.emplace_back(*line);
    skip(*line);
  }
  throw InputError(fmt::format("{}: no requests{}; check that this is a trace", name(),
                               skipped_ == 0 ? "" : ", only text such as " + first_skipped_));
}

std::string_view TextBody::header() const {
  return headings_.empty() ? std::string_view() : headings_.back();
}

// Files that were joined together repeat their headings.
std::optional<std::string_view> TextBody::next() {
  if (std::exchange(first_is_next_, false)) {
    return first_;
  }
  while (const std::optional<std::string_view> line = lines_.next()) {
    if (is_comment(*line) || is_blkparse_remark(*line) ||
        std::ranges::find(headings_, *line) != headings_.end()) {
      skip(*line);
    } else if (!is_empty_row(*line)) {
      return line;
    }
  }
  return std::nullopt;
}

void TextBody::skip(std::string_view line) {
  if (skipped_++ == 0) {
    first_skipped_ = excerpt(line);
  }
}

std::vector<std::string> TextBody::notes() const {
  if (skipped_ == 0) {
    return {};
  }
  return {fmt::format("skipped {} title, header or comment line{}, from {}", skipped_,
                      skipped_ == 1 ? "" : "s", first_skipped_)};
}

}  // namespace prostore
