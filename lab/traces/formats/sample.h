#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

namespace prostore {

// The first rows of a table, from which the meaning of its columns is guessed. Broken rows and
// cells are tolerated here; the reader rejects them when it reaches them.
class RowSample {
 public:
  // Detects the separator and splits the lines. There must be at least one, and their text must
  // outlive the sample. A run of tabs counts as one separator unless the rows show otherwise or
  // `prefer_tabs` is set.
  RowSample(std::vector<std::string_view> lines, bool prefer_tabs);

  char separator() const { return separator_; }
  std::string_view first_line() const { return lines_.front(); }
  // The number of fields in the first row, in the median one, and in the widest.
  std::size_t first_width() const { return rows_.front().size(); }
  std::size_t usual_width() const;
  std::size_t greatest_width() const;

  // Returns a cell of the first row, or an empty string beyond the row's end.
  std::string_view first(std::size_t column) const;
  // Returns the column's cell from each row that is long enough to have one.
  std::vector<std::string_view> cells(std::size_t column) const;
  // Returns the values of those cells of the column that are numbers.
  std::vector<double> numbers(std::size_t column) const;

 private:
  void split(char separator);
  bool is_tab_separated(bool prefer_tabs) const;

  std::vector<std::string_view> lines_;
  char separator_ = ' ';
  std::vector<std::vector<std::string_view>> rows_;
};

// Parses a finite number, which may have a decimal comma. Returns nullopt for any other text.
std::optional<double> number_in(std::string_view text);

// The fraction of the values that pass the test, which is zero if there are none.
template <class Value, class Test>
double share_of(const std::vector<Value>& values, const Test& test) {
  return values.empty() ? 0 : double(std::ranges::count_if(values, test)) / double(values.size());
}

// Whether nearly all of the values, zeros aside, are multiples of 512. Offsets and sizes in bytes
// are, and those in sectors seldom are.
bool are_multiples_of_512(std::vector<double> values);

// Returns the unit, as --fields spells it, in which the times would be dates from 2000 to 2040 that
// lie close together. Returns an empty string if there is no such unit.
std::string_view unit_of_dates(const std::vector<double>& times);

// Returns the mean interval between the times, or zero if there are fewer than two.
double mean_gap_of(const std::vector<double>& times);

}  // namespace prostore
