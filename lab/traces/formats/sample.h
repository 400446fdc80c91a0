#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

namespace prostore {

// The first rows of a table, which are the evidence for what its columns mean. A broken row or
// cell is passed over here, and refused when the reader gets to it.
class RowSample {
 public:
  // There is at least one line, and the lines outlive the sample. A run of tabs counts as one
  // separator unless the rows show otherwise or `prefer_tabs` is set.
  RowSample(std::vector<std::string_view> lines, bool prefer_tabs);

  char separator() const { return separator_; }
  std::string_view first_line() const { return lines_.front(); }
  // The number of fields in the first row, in the median one, and in the widest.
  std::size_t first_width() const { return rows_.front().size(); }
  std::size_t usual_width() const;
  std::size_t greatest_width() const;

  // Empty beyond the row's end.
  std::string_view first(std::size_t column) const;
  // One for each row that reaches this column.
  std::vector<std::string_view> cells(std::size_t column) const;
  // Those cells that are numbers.
  std::vector<double> numbers(std::size_t column) const;

 private:
  void split(char separator);
  bool is_tab_separated(bool prefer_tabs) const;

  std::vector<std::string_view> lines_;
  char separator_ = ' ';
  std::vector<std::vector<std::string_view>> rows_;
};

// It may have a decimal comma.
std::optional<double> number_in(std::string_view text);

// The fraction of the values that pass the test, which is zero if there are none.
template <class Value, class Test>
double share_of(const std::vector<Value>& values, const Test& test) {
  return values.empty() ? 0 : double(std::ranges::count_if(values, test)) / double(values.size());
}

// Whether nearly all of the values, zeros aside, are multiples of 512. Offsets and sizes in bytes
// are, and those in sectors seldom are.
bool are_multiples_of_512(std::vector<double> values);

// The unit, as --fields spells it, in which the times are dates of this century and lie close
// together. Empty if there is none.
std::string_view unit_of_dates(const std::vector<double>& times);

// Zero for fewer than two times.
double mean_gap_of(const std::vector<double>& times);

}  // namespace prostore
