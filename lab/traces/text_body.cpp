#include "lab/traces/text_body.h"

#include <fmt/format.h>

#include <utility>

#include "lab/traces/formats/row.h"

namespace prostore {
namespace {

constexpr std::size_t kMostHeadings = 20;
constexpr std::size_t kMostLinesAbove = 4;
constexpr std::size_t kMostFirstLines = 1000;
// A title may hold a date and a time. A line with more numbers is a request, even if a broken one.
constexpr std::size_t kMostNumbersInAHeading = 2;

bool is_empty_row(std::string_view line) {
  return std::ranges::all_of(line, [](char letter) {
    return letter == ' ' || letter == '\t' || letter == ',' || letter == ';' || letter == '|' ||
           letter == '"';
  });
}

// A data frame whose columns have no names is saved with their numbers as its header.
bool numbers_its_columns(std::string_view line) {
  constexpr std::string_view kNumbers = "0,1,2,3,4,5,6,7,8,9";
  return line.size() > kNumbers.find('4') && kNumbers.starts_with(line);
}

bool is_heading(std::string_view line) {
  return std::ranges::all_of(Row::kSeparators, [line](char separator) {
    Row row;
    row.split(line, separator);
    return row.numbers() <= kMostNumbersInAHeading;
  });
}

// A leading # does not make a comment if it is a spreadsheet's #VALUE! or #### in a request's first
// cell.
bool is_comment(std::string_view line) {
  return line.starts_with('#') && (line.find_first_of(" \t0123456789") == 1 || is_heading(line));
}

// blkparse prints this remark for each CPU's file, before or after the events.
bool is_blkparse_remark(std::string_view line) {
  return line.starts_with("Input file ") && line.ends_with(" added");
}

}  // namespace

TextBody::TextBody(OwnedStream stream,
                   const std::function<bool(std::string_view line)>& starts_body)
    : lines_(std::move(stream)) {
  while (const std::optional<std::string_view> line = next()) {
    const bool is_request = starts_body(*line) || !is_heading(*line);
    if ((is_request && !numbers_its_columns(*line)) || headings_.size() == kMostHeadings) {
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

std::vector<std::string_view> TextBody::first_lines() {
  std::vector<std::string_view> lines{first_};
  for (const std::string_view line : lines_.look_ahead()) {
    if (lines.size() < kMostFirstLines && !is_skipped(line) && !is_empty_row(line)) {
      lines.push_back(line);
    }
  }
  return lines;
}

// Files that were joined together repeat their headings.
inline bool TextBody::is_skipped(std::string_view line) const {
  return is_comment(line) || is_blkparse_remark(line) ||
         std::ranges::find(headings_, line) != headings_.end();
}

std::optional<std::string_view> TextBody::next() {
  if (std::exchange(first_is_next_, false)) {
    return first_;
  }
  while (const std::optional<std::string_view> line = lines_.next()) {
    if (is_skipped(*line)) {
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
  if (first_.empty()) {
    above_.emplace_back(line);
    if (above_.size() > kMostLinesAbove) {
      above_.erase(above_.begin());
    }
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
