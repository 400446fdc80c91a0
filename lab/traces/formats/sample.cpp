#include "lab/traces/formats/sample.h"

#include <charconv>
#include <cmath>

#include "lab/traces/formats/operation.h"
#include "lab/traces/formats/row.h"

namespace prostore {
namespace {

constexpr std::string_view kBlankLetters = " \t";

std::size_t whole_fields_with_numbers(std::string_view line, char separator) {
  Row row;
  row.split(line, separator);
  std::size_t count = 0;
  for (std::size_t index = 0; index < row.size(); ++index) {
    const std::string_view field = row[index];
    const bool is_number = field.find_first_of("0123456789.-") == 0 &&
                           field.find_first_of(kBlankLetters) == std::string_view::npos;
    count += is_number ? 1 : 0;
  }
  return count;
}

// The first separator that gives a request's three numbers, or else the one that gives the most.
char separator_of(std::string_view line) {
  return *std::ranges::max_element(Row::kSeparators, {}, [line](char separator) {
    return std::min<std::size_t>(whole_fields_with_numbers(line, separator), 3);
  });
}

}  // namespace

RowSample::RowSample(std::vector<std::string_view> lines, bool prefer_tabs)
    : lines_(std::move(lines)) {
  split(separator_of(lines_.front()));
  if (separator_ == Row::kBlanks && is_tab_separated(prefer_tabs)) {
    split('\t');
  }
}

void RowSample::split(char separator) {
  separator_ = separator;
  rows_.clear();
  Row row;
  for (const std::string_view line : lines_) {
    row.split(line, separator);
    rows_.emplace_back(row.fields().begin(), row.fields().end());
  }
}

// In a true tab-separated file, a cell may be empty or hold spaces. Tabs that only align columns
// vary in number from row to row, or are mixed with spaces.
bool RowSample::is_tab_separated(bool prefer_tabs) const {
  const auto tabs = std::ranges::count(lines_.front(), '\t');
  bool matters = prefer_tabs || usual_width() != greatest_width();
  Row row;
  for (std::size_t index = 0; index < lines_.size(); ++index) {
    if (tabs < 2 || std::ranges::count(lines_[index], '\t') != tabs) {
      return false;
    }
    matters = matters || rows_[index].size() != first_width();
    row.split(lines_[index], '\t');
    for (const std::string_view cell : row.fields()) {
      const std::string_view word = cell.substr(0, cell.find(' '));
      if (word != cell && (number_in(word) || operation_of_word(word))) {
        return false;
      }
      matters = matters || word != cell;
    }
  }
  return matters;
}

std::size_t RowSample::usual_width() const {
  std::vector<std::size_t> widths(rows_.size());
  std::ranges::transform(rows_, widths.begin(), std::ranges::size);
  std::ranges::sort(widths);
  return widths[(widths.size() - 1) / 2];
}

std::size_t RowSample::greatest_width() const {
  return std::ranges::max_element(rows_, {}, std::ranges::size)->size();
}

std::string_view RowSample::first(std::size_t column) const {
  return column < first_width() ? rows_.front()[column] : std::string_view();
}

std::vector<std::string_view> RowSample::cells(std::size_t column) const {
  std::vector<std::string_view> cells;
  for (const auto& row : rows_) {
    if (column < row.size()) {
      cells.push_back(row[column]);
    }
  }
  return cells;
}

std::vector<double> RowSample::numbers(std::size_t column) const {
  std::vector<double> numbers;
  for (const std::string_view cell : cells(column)) {
    if (const std::optional<double> number = number_in(cell)) {
      numbers.push_back(*number);
    }
  }
  return numbers;
}

std::optional<double> number_in(std::string_view text) {
  std::string digits(text);
  std::ranges::replace(digits, ',', '.');
  double value = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  return error == std::errc{} && stop == end && std::isfinite(value) ? std::optional(value)
                                                                     : std::nullopt;
}

bool are_multiples_of_512(std::vector<double> values) {
  constexpr double kNearlyAll = 0.9;
  std::erase(values, 0);
  return share_of(values, [](double value) { return std::fmod(value, 512) == 0; }) >= kNearlyAll;
}

std::string_view unit_of_dates(const std::vector<double>& times) {
  constexpr double kYear2000 = 946'684'800;  // In seconds since 1970, as is the next.
  constexpr double kYear2040 = 2'208'988'800;
  constexpr double kFrom1601To1970 = 11'644'473'600;  // Windows' ticks count from 1601.
  constexpr double kLongestMeanGap = 600;
  struct Epoch {
    std::string_view unit;
    double per_second;
    double start;
  };
  for (const auto& [unit, per_second, start] : {Epoch{"s", 1, 0},
                                                {"ms", 1e3, 0},
                                                {"us", 1e6, 0},
                                                {"ns", 1e9, 0},
                                                {"ticks", 1e7, kFrom1601To1970}}) {
    const double date = times.empty() ? 0 : times.front() / per_second - start;
    if (date > kYear2000 && date < kYear2040 && mean_gap_of(times) / per_second < kLongestMeanGap) {
      return unit;
    }
  }
  return {};
}

double mean_gap_of(const std::vector<double>& times) {
  if (times.size() < 2) {
    return 0;
  }
  const auto [earliest, latest] = std::ranges::minmax(times);
  return (latest - earliest) / double(times.size() - 1);
}

}  // namespace prostore
