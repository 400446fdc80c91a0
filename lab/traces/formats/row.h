#pragma once

#include <array>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/request.h"

namespace prostore {

// One column of a text format.
struct Column {
  std::size_t index;
  std::string_view name;
  std::string_view expected;  // For messages: "bytes".
};

// Splits one line into fields, without the blanks and quotes around them. Empty fields at the end,
// which spreadsheets add, are dropped. The fields point into the line, which must outlive them.
class Row {
 public:
  static constexpr char kBlanks = ' ';  // As a separator: any run of spaces and tabs.
  static constexpr std::array kSeparators{';', ',', '|', kBlanks};
  // Longer than any trace, and short enough that sums of times cannot overflow: 126 years.
  static constexpr Duration kLatestTime{4'000'000'000'000'000'000};

  static constexpr std::size_t kMostFields = 64;

  // Replaces the fields with those of `line`. A quoted field may contain the separator, unless that
  // is kBlanks.
  void split(std::string_view line, char separator);
  void erase(std::size_t index);
  // Makes every index below `count` safe to read, by emptying the fields past the row's end. `size`
  // does not change.
  void blank_up_to(std::size_t count);

  // The number of fields, but at most kMostFields + 1.
  std::size_t size() const { return size_; }
  std::string_view operator[](std::size_t index) const { return fields_[index]; }
  std::span<const std::string_view> fields() const { return std::span(fields_).first(size_); }
  // Counts the fields that are numbers or start with a digit.
  std::size_t numbers() const;

  // `integer`, `amount` and `time` parse a column as a number that is not negative. They throw
  // InputError that names the column, but not the file.
  std::int64_t integer(const Column& column, std::int64_t max) const;
  Bytes amount(const Column& column, Bytes unit) const {
    return unit * integer(column, kLargestSize / unit);
  }
  // Decimals are read exactly, to the nearest nanosecond.
  Duration time(const Column& column, Duration unit) const;
  [[noreturn]] void refuse(const Column& column, std::string_view cause) const;

 private:
  void split_at_blanks(std::string_view line);
  void split_at(std::string_view line, char separator);
  void split_around_quotes(std::string_view line, char separator);

  std::array<std::string_view, kMostFields + 1> fields_;
  std::size_t size_ = 0;
  char decimal_mark_ = '.';  // Accepted beside the point.
};

// Compares `text` with `word`, ignoring the letter case of `text`. `word` must be in lower case.
bool spells(std::string_view text, std::string_view word);

// Parses R, W, Read or Write, in any letter case. Returns nullopt for anything else.
std::optional<Op> read_or_write(std::string_view text);

// Quotes, escapes and shortens text from a file, for use in a message.
std::string excerpt(std::string_view text);

}  // namespace prostore
