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

  void split(std::string_view line, char separator);

  // Fields past the first 16 count as one.
  std::size_t size() const { return size_; }
  std::string_view operator[](std::size_t index) const { return fields_[index]; }
  std::size_t numbers() const;
  // R, W, Read or Write, in any letter case.
  std::optional<Op> find_op(const Column& column) const;

  // These throw InputError that names the column, but not the file.
  Op op(const Column& column) const;
  std::int64_t integer(const Column& column, std::int64_t max) const;
  Bytes amount(const Column& column, Bytes unit) const {
    return unit * integer(column, kLargestSize / unit);
  }
  int device(const Column& column) const {
    return static_cast<int>(integer(column, std::numeric_limits<int>::max()));
  }
  // Decimals are read exactly, to the nearest nanosecond.
  Duration time(const Column& column, Duration unit) const;
  [[noreturn]] void refuse(const Column& column, std::string_view cause) const;

 private:
  void split_at_blanks(std::string_view line);
  void split_at(std::string_view line, char separator);

  std::array<std::string_view, 17> fields_;
  std::size_t size_ = 0;
  char decimal_mark_ = '.';  // Accepted beside the point.
};

// Whether `text` is `word`, which is in lower case, in any letter case.
bool spells(std::string_view text, std::string_view word);

// Text from a file, short and safe enough for a message.
std::string excerpt(std::string_view text);

}  // namespace prostore
