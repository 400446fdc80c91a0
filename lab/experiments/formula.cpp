#include "lab/experiments/formula.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <set>

#include "core/error.h"
#include "core/text.h"
#include "lab/experiments/reductions.h"

namespace prostore::lab {
namespace {

constexpr int kDeepest = 64;

std::string trimmed(const std::string& text) {
  return std::string(absl::StripAsciiWhitespace(text));
}

Values choose(Values values, const std::string& choice, const Grid& grid) {
  const std::size_t equals = choice.find('=');
  const std::size_t axis = equals == std::string::npos
                               ? kVariantAxis
                               : grid.axis_named(trimmed(choice.substr(0, equals)));
  std::set<int> chosen;
  for (const auto& label : absl::StrSplit(choice.substr(equals + 1), '|')) {
    chosen.insert(grid.axes[axis].index_of(trimmed(std::string(label))));
  }
  if (!varies_with(values, axis)) {
    throw InputError(fmt::format("[{}] selects from what does not vary with {}; leave it out",
                                 trimmed(choice), grid.axes[axis].name));
  }
  std::erase_if(values, [&](const Cell& cell) {
    return cell.point[axis] != kAnywhere && !chosen.contains(cell.point[axis]);
  });
  if (values.empty()) {
    throw InputError(
        fmt::format("there is no such value at [{}]; select other runs", trimmed(choice)));
  }
  for (Cell& cell : values) {
    cell.point[axis] = chosen.size() == 1 ? kAnywhere : cell.point[axis];
  }
  return values;
}

// Computes as it parses.
class Evaluator {
 public:
  Evaluator(std::string_view formula, const Grid& grid, const Lookup& lookup)
      : rest_(formula), grid_(grid), lookup_(lookup) {}

  Values whole() {
    Values values = sum();
    if (peek() != '\0') {
      refuse("+, -, * or /");
    }
    return values;
  }

 private:
  Values sum() {
    Values values = product();
    while (peek() == '+' || peek() == '-') {
      const double sign = take() == '+' ? 1 : -1;
      values = paired(values, product(), [sign](double x, double y) { return x + sign * y; });
    }
    return values;
  }

  Values product() {
    Values values = factor();
    while (peek() == '*' || peek() == '/') {
      const bool times = take() == '*';
      values =
          paired(values, factor(), [times](double x, double y) { return times ? x * y : x / y; });
    }
    return values;
  }

  Values factor() {
    if (++depth_ > kDeepest) {
      throw InputError("it nests too deeply; make a measure of a part of it");
    }
    Values values = accept('-') ? paired(constant(0), factor(), std::minus{}) : primary();
    while (accept('[')) {
      const std::string selection = take_while([](char letter) { return letter != ']'; });
      expect(']');
      values = select(std::move(values), selection, grid_);
    }
    --depth_;
    return values;
  }

  Values primary() {
    if (accept('(')) {
      Values values = sum();
      expect(')');
      return values;
    }
    if (!absl::ascii_isalpha(peek())) {
      return constant(number());
    }
    const std::string word = name();
    if (!accept('(')) {
      return lookup_(word);
    }
    if (word == "least" || word == "most") {
      return extreme(word == "least" ? 1 : -1);
    }
    const Values argument = sum();
    std::vector<std::size_t> axes;
    while (accept(',')) {
      axes.push_back(grid_.axis_named(name()));
    }
    expect(')');
    return reduce(word, argument, axes, grid_);
  }

  // Returns the least or the greatest of the arguments, run by run. If any is NaN, so is the
  // result.
  Values extreme(double sign) {
    Values values = sum();
    while (accept(',')) {
      values = paired(values, sum(), [sign](double x, double y) {
        return sign * x < sign * y || std::isnan(x) ? x : y;
      });
    }
    expect(')');
    return values;
  }

  double number() {
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (error == std::errc::result_out_of_range) {
      // Throws an error that names the limit.
      value = parse<double>(std::string_view(rest_.data(), end));
    } else if (error != std::errc{}) {
      refuse("a number, a name or (");
    }
    rest_.remove_prefix(end - rest_.data());
    return value;
  }

  std::string name() {
    peek();
    return take_while([](char letter) {
      return absl::ascii_isalnum(letter) || letter == '.' || letter == '_' || letter == '-';
    });
  }

  Values constant(double value) const { return {{grid_.anywhere(), value}}; }

  static Values paired(const Values& left, const Values& right,
                       const std::function<double(double, double)>& operation) {
    Values values = combine(left, right, operation);
    if (values.empty()) {
      throw InputError(
          "no run has both sides of an operation; select one for each, as in x[off] / y[on]");
    }
    return values;
  }

  // Skips blanks, and returns the next character, or NUL at the end.
  char peek() {
    take_while(absl::ascii_isspace);
    return rest_.empty() ? '\0' : rest_.front();
  }

  char take() {
    const char letter = peek();
    rest_.remove_prefix(1);
    return letter;
  }

  bool accept(char letter) { return peek() == letter && take() == letter; }

  void expect(char letter) {
    if (!accept(letter)) {
      refuse(std::string(1, letter));
    }
  }

  std::string take_while(const std::function<bool(char)>& fits) {
    std::string taken(rest_.begin(), std::ranges::find_if_not(rest_, fits));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  [[noreturn]] void refuse(const std::string& expected) const {
    throw InputError(
        fmt::format("expected {} {}", expected,
                    rest_.empty() ? "at the end" : fmt::format("before \"{}\"", rest_)));
  }

  std::string_view rest_;
  const Grid& grid_;
  const Lookup& lookup_;
  int depth_ = 0;
};

}  // namespace

Values evaluate(const std::string& formula, const Grid& grid, const Lookup& lookup) {
  return Evaluator(formula, grid, lookup).whole();
}

Values select(Values values, const std::string& selection, const Grid& grid) {
  for (const auto& choice : absl::StrSplit(selection, ',')) {
    values = choose(std::move(values), std::string(choice), grid);
  }
  return values;
}

}  // namespace prostore::lab
