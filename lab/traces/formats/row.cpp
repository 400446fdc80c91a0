#include "lab/traces/formats/row.h"

#include <absl/strings/escaping.h>
#include <endian.h>
#include <fmt/format.h>

#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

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

// Eight characters, the first in the lowest byte. Most of the time to read a trace goes into
// finding separators and converting digits, so both work on a word at a time.
using Word = std::uint64_t;

constexpr Word in_each_byte(unsigned char value) { return ~Word{0} / 0xff * value; }

Word word_at(const char* letters) {
  Word word = 0;
  std::memcpy(&word, letters, sizeof word);
  return le64toh(word);
}

// Returns a mask with the top bit set in each byte that equals `letter`.
Word places_of(char letter, Word word) {
  constexpr Word kLowBits = in_each_byte(0x7f);
  const Word differences = word ^ in_each_byte(letter);
  return ~(((differences & kLowBits) + kLowBits) | differences | kLowBits);
}

const char* first_blank(const char* next, const char* end) {
  for (; end - next >= std::ptrdiff_t{sizeof(Word)}; next += sizeof(Word)) {
    const Word word = word_at(next);
    if (const Word places = places_of(' ', word) | places_of('\t', word); places != 0) {
      return next + std::countr_zero(places) / 8;
    }
  }
  while (next != end && !is_blank(*next)) {
    ++next;
  }
  return next;
}

// Digits are 0x30 to 0x39: those whose upper half is 3, and still is with 6 added.
bool is_all_digits(Word word) {
  constexpr Word kUpperHalves = in_each_byte(0xf0);
  return (word & kUpperHalves) == in_each_byte('0') &&
         ((word + in_each_byte(6)) & kUpperHalves) == in_each_byte('0');
}

// Joins neighbours into numbers of two digits, then four, then eight.
std::uint64_t value_of_digits(Word word) {
  word -= in_each_byte('0');
  word = (word * 10 + (word >> 8)) & 0x00ff'00ff'00ff'00ff;
  word = (word * 100 + (word >> 16)) & 0x0000'ffff'0000'ffff;
  return (word * 10'000 + (word >> 32)) & 0xffff'ffff;
}

// Consumes the digits at the start of `text`, and returns their value. Returns nullopt if there are
// none, or too many.
[[gnu::always_inline]] inline std::optional<std::uint64_t> take_digits(std::string_view& text) {
  constexpr std::size_t kMostDigits = 19;
  std::uint64_t value = 0;
  std::size_t count = 0;
  for (; count + sizeof(Word) <= text.size() && is_all_digits(word_at(&text[count]));
       count += sizeof(Word)) {
    value = value * 100'000'000 + value_of_digits(word_at(&text[count]));
  }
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

// Parses a whole number such as 8.792731648E+09, but only if none of its digits was rounded away.
// The digits are handled as text, since a double would round a large number.
std::optional<std::uint64_t> unrounded(std::string_view text) {
  const std::size_t mark = text.find_first_of("Ee");
  if (mark == std::string_view::npos || !to_double(text) || !is_digit(text.front())) {
    return std::nullopt;
  }
  std::string digits(text.substr(0, mark));
  const std::size_t point = std::min(digits.find('.'), digits.size());
  digits.erase(point, 1);
  int exponent = 0;
  std::from_chars(text.begin() + mark + (text[mark + 1] == '+' ? 2 : 1), text.end(), exponent);
  const std::int64_t length = std::int64_t(point) + exponent;
  if (length < 1 || length > std::ssize(digits) ||
      digits.find_first_not_of('0', length) != std::string::npos) {
    return std::nullopt;
  }
  std::string_view whole = std::string_view(digits).substr(0, length);
  return take_digits(whole);
}

std::string_view fault_of(std::string_view text) {
  const std::optional<double> value = to_double(text);
  if (!value) {
    return text.empty() ? "is missing" : "is not a number";
  }
  if (*value < 0) {
    return "is negative";
  }
  if (text.find("E+") != std::string_view::npos) {
    return "was rounded by a spreadsheet, so use the original file";
  }
  return std::ranges::all_of(text, is_digit) ? "is too large" : "is not a plain whole number";
}

// Kept out of line, so that the fast path for plain numbers need not save registers.
[[gnu::noinline]] std::int64_t unusual_integer(const Row& row, const Column& column,
                                               std::int64_t max) {
  std::string_view rest = row[column.index];
  std::optional<std::uint64_t> value = take_digits(rest);
  // Data frames write whole numbers as 4096.0. With more zeros, it could be 4.000 for 4000.
  if (!value || !(rest.empty() || rest == ".0")) {
    value = unrounded(row[column.index]);
  }
  if (!value) {
    row.refuse(column, fault_of(row[column.index]));
  }
  if (std::cmp_greater(*value, max)) {
    row.refuse(column, fmt::format("is larger than {}", max));
  }
  return static_cast<std::int64_t>(*value);
}

}  // namespace

void Row::split(std::string_view line, char separator) {
  size_ = 0;
  // Where semicolons separate the fields, it is because commas mark the decimals.
  decimal_mark_ = separator == ';' ? ',' : '.';
  if (separator == kBlanks) {
    split_at_blanks(line);
  } else if (!line.empty()) {
    split_at(line, separator);
  }
  while (size_ > 0 && fields_[size_ - 1].empty()) {
    --size_;
  }
}

void Row::split_at_blanks(std::string_view line) {
  std::size_t count = 0;
  const char* next = line.begin();
  while (count < fields_.size()) {
    while (next != line.end() && is_blank(*next)) {
      ++next;
    }
    if (next == line.end()) {
      break;
    }
    const char* start = next;
    next = first_blank(next, line.end());
    fields_[count++] = unquoted({start, next});
  }
  size_ = count;
}

void Row::split_at(std::string_view line, char separator) {
  std::size_t count = 0;
  bool has_open_quote = false;
  const char* start = line.begin();
  const auto cut_at = [&](const char* end) __attribute__((always_inline)) {
    if (count < fields_.size()) {
      // Blanks and quotes all sort below '#'.
      const bool bare = start != end && *start >= '#' && end[-1] >= '#';
      fields_[count] = bare ? std::string_view(start, end) : unquoted(trimmed({start, end}));
      has_open_quote = has_open_quote || (!bare && fields_[count].starts_with('"'));
      ++count;
    }
    start = end + 1;
  };
  const char* next = line.begin();
  for (; line.end() - next >= std::ptrdiff_t{sizeof(Word)}; next += sizeof(Word)) {
    for (Word places = places_of(separator, word_at(next)); places != 0; places &= places - 1) {
      cut_at(next + std::countr_zero(places) / 8);
    }
  }
  for (; next != line.end(); ++next) {
    if (*next == separator) {
      cut_at(next);
    }
  }
  cut_at(line.end());
  size_ = count;
  if (has_open_quote) {
    split_around_quotes(line, separator);
  }
}

void Row::split_around_quotes(std::string_view line, char separator) {
  size_ = 0;
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t end = 0; end <= line.size() && size_ < fields_.size(); ++end) {
    if (end == line.size() || (line[end] == separator && !quoted)) {
      fields_[size_++] = unquoted(trimmed(line.substr(start, end - start)));
      start = end + 1;
    } else if (line[end] == '"') {
      quoted = !quoted;
    }
  }
}

void Row::erase(std::size_t index) {
  std::shift_left(fields_.begin() + index, fields_.begin() + size_, 1);
  --size_;
}

void Row::blank_up_to(std::size_t count) {
  for (std::size_t index = size_; index < std::min(count, fields_.size()); ++index) {
    fields_[index] = {};
  }
}

std::size_t Row::numbers() const {
  return std::ranges::count_if(fields(), [](std::string_view field) {
    return !field.empty() && (is_digit(field.front()) || to_double(field));
  });
}

std::int64_t Row::integer(const Column& column, std::int64_t max) const {
  std::string_view rest = fields_[column.index];
  const std::optional<std::uint64_t> value = take_digits(rest);
  if (value && rest.empty() && std::cmp_less_equal(*value, max)) {
    return static_cast<std::int64_t>(*value);
  }
  return unusual_integer(*this, column, max);
}

Duration Row::time(const Column& column, Duration unit) const {
  std::string_view rest = fields_[column.index];
  const std::optional<std::uint64_t> whole = take_digits(rest);
  if (std::int64_t count = 0; whole && rest.empty() &&
                              !__builtin_mul_overflow(*whole, unit.count(), &count) &&
                              Duration(count) <= kLatestTime) {
    return Duration(count);
  }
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
    return unit * static_cast<std::int64_t>(*whole) + (fraction == 0 ? 0ns : nanoseconds(fraction));
  }
  const std::optional<double> value = to_double(fields_[column.index]);
  if (!value || !fits(*value)) {
    refuse(column, value && *value > 0 ? "is too large" : fault_of(fields_[column.index]));
  }
  // A spreadsheet shows a number of twelve digits or more as 1.57781E+15, and saves it so.
  constexpr double kSmallestShortened = 1e11;
  if (*value >= kSmallestShortened && fields_[column.index].find("E+") != std::string_view::npos) {
    return unit * integer(column, kLatestTime / unit);
  }
  return nanoseconds(*value);
}

void Row::refuse(const Column& column, std::string_view cause) const {
  throw InputError(fmt::format("{} {} {}; expected {} in column {}", column.name,
                               excerpt(fields_[column.index]), cause, column.expected,
                               column.index + 1));
}

bool spells(std::string_view text, std::string_view word) {
  return std::ranges::equal(text, word, {}, [](char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter | ' ' : letter;
  });
}

std::optional<Op> read_or_write(std::string_view text) {
  if (text.size() == 1) {
    const char letter = text.front() | ' ';
    if (letter == 'r' || letter == 'w') {
      return letter == 'r' ? Op::kRead : Op::kWrite;
    }
  } else if (spells(text, "read")) {
    return Op::kRead;
  } else if (spells(text, "write")) {
    return Op::kWrite;
  }
  return std::nullopt;
}

std::string excerpt(std::string_view text) {
  return fmt::format("\"{}{}\"", absl::CHexEscape(std::string(text.substr(0, kLongestExcerpt))),
                     text.size() > kLongestExcerpt ? "..." : "");
}

}  // namespace prostore
