#include "traces/row.h"

#include <absl/strings/escaping.h>
#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "core/error.h"

namespace prostore {
namespace {

constexpr std::size_t kLongestExcerpt = 60;

bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

std::string_view unquoted(std::string_view field) {
  const bool quoted = field.size() >= 2 && field.front() == '"' && field.back() == '"';
  return quoted ? field.substr(1, field.size() - 2) : field;
}

std::string_view trimmed(std::string_view field) {
  while (!field.empty() && is_blank(field.front())) {
    field.remove_prefix(1);
  }
  while (!field.empty() && is_blank(field.back())) {
    field.remove_suffix(1);
  }
  return field;
}

// `word` is in lower case.
bool spells(std::string_view text, std::string_view word) {
  return std::ranges::equal(text, word, {}, [](char letter) { return letter | ' '; });
}

// Takes the digits at the start of `text`. None if there are none, or too many.
std::optional<std::uint64_t> take_digits(std::string_view& text) {
  constexpr std::size_t kMostDigits = 19;
  std::uint64_t value = 0;
  std::size_t count = 0;
  for (; count < text.size() && is_digit(text[count]); ++count) {
    value = value * 10 + (text[count] - '0');
  }
  text.remove_prefix(count);
  return count == 0 || count > kMostDigits ? std::nullopt : std::optional(value);
}

// Any spelling that a program might print, such as 1e-05.
std::optional<double> to_double(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc{} && end == text.end() && std::isfinite(value) ? std::optional(value)
                                                                           : std::nullopt;
}

std::string_view fault_of(std::string_view text) {
  const std::optional<double> value = to_double(text);
  if (!value) {
    return "is not a number";
  }
  if (*value < 0) {
    return "is negative";
  }
  if (text.find("E+") != std::string_view::npos) {
    return "was rounded by a spreadsheet, so use the original file";
  }
  return std::ranges::all_of(text, is_digit) ? "is too large" : "is not a plain whole number";
}

}  // namespace

void Row::split(std::string_view line, char separator) {
  size_ = 0;
  // Where semicolons separate the fields, it is because commas mark the decimals.
  decimal_mark_ = separator == ';' ? ',' : '.';
  if (separator == kBlanks) {
    split_at_blanks(line);
  } else {
    split_at(line, separator);
  }
  while (size_ > 0 && fields_[size_ - 1].empty()) {
    --size_;
  }
}

void Row::split_at_blanks(std::string_view line) {
  const auto* start = std::ranges::find_if_not(line, is_blank);
  while (start != line.end() && size_ < fields_.size()) {
    const auto* end = std::ranges::find_if(start, line.end(), is_blank);
    fields_[size_++] = unquoted({start, end});
    start = std::ranges::find_if_not(end, line.end(), is_blank);
  }
}

void Row::split_at(std::string_view line, char separator) {
  for (const auto* start = line.begin(); size_ < fields_.size();) {
    const auto* end = std::ranges::find(start, line.end(), separator);
    fields_[size_++] = unquoted(trimmed({start, end}));
    if (end == line.end()) {
      break;
    }
    start = end + 1;
  }
}

std::size_t Row::numbers() const {
  return std::ranges::count_if(std::span(fields_).first(size_), [](std::string_view field) {
    return !field.empty() && (is_digit(field.front()) || to_double(field));
  });
}

std::optional<Op> Row::find_op(const Column& column) const {
  const std::string_view text = fields_[column.index];
  if (spells(text, "r") || spells(text, "read")) {
    return Op::kRead;
  }
  if (spells(text, "w") || spells(text, "write")) {
    return Op::kWrite;
  }
  return std::nullopt;
}

Op Row::op(const Column& column) const {
  const std::optional<Op> found = find_op(column);
  if (!found) {
    refuse(column, "is unknown");
  }
  return *found;
}

std::int64_t Row::integer(const Column& column, std::int64_t max) const {
  std::string_view rest = fields_[column.index];
  const std::optional<std::uint64_t> value = take_digits(rest);
  // Data frames write whole numbers as 4096.0. With more zeros, it could be 4.000 for 4000.
  if (!value || !(rest.empty() || rest == ".0")) {
    refuse(column, fault_of(fields_[column.index]));
  }
  if (*value > static_cast<std::uint64_t>(max)) {
    refuse(column, fmt::format("is larger than {}", max));
  }
  return static_cast<std::int64_t>(*value);
}

Bytes Row::amount(const Column& column, Bytes unit) const {
  return unit * integer(column, kLargestSize / unit);
}

Duration Row::time(const Column& column, Duration unit) const {
  std::string_view rest = fields_[column.index];
  const std::optional<std::uint64_t> whole = take_digits(rest);
  double fraction = 0;
  if (whole && !rest.empty() && (rest.front() == '.' || rest.front() == decimal_mark_)) {
    double scale = 1;
    for (rest.remove_prefix(1); !rest.empty() && is_digit(rest.front()); rest.remove_prefix(1)) {
      scale *= 0.1;
      fraction += scale * (rest.front() - '0');
    }
  }
  const auto nanoseconds = [unit](double count) {
    return Duration(std::llround(count * double(unit.count())));
  };
  const auto fits = [unit](double count) {
    return count >= 0 && count * double(unit.count()) <= double(kLatestTime.count());
  };
  if (whole && rest.empty() && fits(double(*whole))) {
    return unit * static_cast<std::int64_t>(*whole) + nanoseconds(fraction);
  }
  const std::optional<double> value = to_double(fields_[column.index]);
  if (!value || !fits(*value)) {
    refuse(column, value && *value > 0 ? "is too large" : fault_of(fields_[column.index]));
  }
  return nanoseconds(*value);
}

void Row::refuse(const Column& column, std::string_view cause) const {
  throw InputError(fmt::format("{} {} {}; expected {} in column {}", column.name,
                               excerpt(fields_[column.index]), cause, column.expected,
                               column.index + 1));
}

std::string excerpt(std::string_view text) {
  return fmt::format("\"{}{}\"", absl::CHexEscape(std::string(text.substr(0, kLongestExcerpt))),
                     text.size() > kLongestExcerpt ? "..." : "");
}

}  // namespace prostore
