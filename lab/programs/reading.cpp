#include "lab/programs/reading.h"

#include <fmt/format.h>
#include <regex.h>

#include <array>
#include <charconv>
#include <cmath>
#include <memory>
#include <optional>

#include "core/error.h"

namespace prostore {
namespace {

// A POSIX extended regular expression, as for grep -E.
class Regex {
 public:
  explicit Regex(const std::string& text) {
    if (const int error = regcomp(&compiled_, text.c_str(), REG_EXTENDED | REG_NEWLINE)) {
      std::array<char, 128> cause{};
      regerror(error, &compiled_, cause.data(), cause.size());
      throw InputError(
          fmt::format("\"{}\" is not a pattern: {}; write it as for grep -E", text, cause.data()));
    }
  }
  Regex(const Regex&) = delete;
  Regex& operator=(const Regex&) = delete;
  ~Regex() { regfree(&compiled_); }

  bool has_parentheses() const { return compiled_.re_nsub > 0; }

  // What the first parentheses hold in the last line that matches.
  std::optional<std::string> last_in(const std::string& text) const {
    for (std::size_t end = text.size(); end > 0;) {
      const std::size_t start = text.rfind('\n', end - 1) + 1;
      const std::string line = text.substr(start, end - start);
      std::array<regmatch_t, 2> found{};
      if (regexec(&compiled_, line.c_str(), found.size(), found.data(), 0) == 0 &&
          found[1].rm_so >= 0) {
        return line.substr(found[1].rm_so, found[1].rm_eo - found[1].rm_so);
      }
      end = start == 0 ? 0 : start - 1;
    }
    return std::nullopt;
  }

 private:
  regex_t compiled_{};
};

}  // namespace

Reading reading_by_pattern(const std::string& name, const std::string& pattern) {
  const auto compiled = std::make_shared<Regex>(pattern);
  if (!compiled->has_parentheses()) {
    throw InputError(fmt::format(
        "the pattern of {} has no parentheses; put them around the number, as in \"([0-9.]+) tps\"",
        name));
  }
  return {name, [name, pattern, compiled](const std::string& output) {
            const std::optional<std::string> text = compiled->last_in(output);
            if (!text) {
              throw Failure(fmt::format("no line of its output matches \"{}\", the pattern of {}",
                                        pattern, name));
            }
            double number = 0;
            const char* const end = text->data() + text->size();
            const auto [stop, error] = std::from_chars(text->data(), end, number);
            if (error != std::errc{} || stop != end || !std::isfinite(number)) {
              throw Failure(fmt::format(
                  "the pattern of {} found \"{}\", which is not a number; narrow its parentheses",
                  name, *text));
            }
            return number;
          }};
}

}  // namespace prostore
