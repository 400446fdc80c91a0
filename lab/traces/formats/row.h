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

// The fields of one line, without the blanks and quotes around them. Empty fields at the end, which
// spreadsheets add, do not count. It points into the line.
class Row {
 public:
  static constexpr char kBlanks = ' ';  // As a separator: any run of spaces and tabs.
  static constexpr std::array kSeparators{';', ',', '|', kBlanks};
  // Longer than any trace, and short enough that sums of times cannot overflow: 126 years.
  static constexpr Duration kLatestTime{4'000'000'000'000'000'000};

  static constexpr std::size_t kMostFields = 64;

  // A field in quotes may hold the separator, unless that is kBlanks.
  void split(std::string_view line, char separator);
  void erase(std::size_t index);
  // Makes the fields from the row's end up to `count` empty, so that they can be asked for.
  void blank_up_to(std::size_t count);

  // Fields past kMostFields count as one.
  std::size_t size() const { return size_; }
  std::string_view operator[](std::size_t index) const { return fields_[index]; }
  std::span<const std::string_view> fields() const { return std::span(fields_).first(size_); }
  std::size_t numbers() const;

  // These throw InputError that names the column, but not the file.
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

// Whether `text` is `word`, which is in lower case, in any letter case.
bool spells(std::string_view text, std::string_view word);

// R, W, Read or Write, in any letter case.
std::optional<Op> read_or_write(std::string_view text);

// Text from a file, short and safe enough for a message.
std::string excerpt(std::string_view text);

}  // namespace prostore
