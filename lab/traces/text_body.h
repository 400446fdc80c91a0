#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/error.h"
#include "lab/traces/text_lines.h"

namespace prostore {

// Reads the data lines of a text trace, skipping its title, header, comments and empty rows.
// Everything here throws InputError.
class TextBody {
 public:
  // Reads up to the first data line: one that has as many numbers as a request, or for which
  // `starts_body` returns true. Throws if there is none.
  TextBody(OwnedStream stream, const std::function<bool(std::string_view line)>& starts_body);

  std::string_view first() const { return first_; }
  // Returns the first data line and up to 999 after it, without consuming them. Call it before the
  // first call of `next`. The views are valid until the second call of `next`.
  std::vector<std::string_view> first_lines();
  // The last few titles, headers and comments above the first line.
  const std::vector<std::string>& lines_above() const { return above_; }

  // Returns the next data line, or nullopt at the end. The view is valid until the next call.
  std::optional<std::string_view> next();

  // Returns the result of `parse`. If that throws InputError, it is rethrown with the current
  // "FILE:LINE" in front.
  template <class Parse>
  decltype(auto) at_this_line(const Parse& parse) const {
    try {
      return parse();
    } catch (const InputError& error) {
      throw InputError(lines_.place() + ": " + error.what());
    }
  }

  // Gives the lines to `parse` until it returns a value, and returns that. `parse` returns an
  // optional, and so does this: it is empty at the end.
  template <class Parse>
  auto next_parsed(const Parse& parse) -> decltype(parse(std::string_view())) {
    while (const std::optional<std::string_view> line = next()) {
      if (auto value = at_this_line([&] { return parse(*line); })) {
        return value;
      }
    }
    return std::nullopt;
  }

  const std::string& name() const { return lines_.name(); }
  std::vector<std::string> notes() const;

 private:
  bool is_skipped(std::string_view line) const;
  void skip(std::string_view line);

  TextLines lines_;
  std::vector<std::string> headings_;
  std::vector<std::string> above_;
  std::int64_t skipped_ = 0;
  std::string first_skipped_;
  std::string first_;
  bool first_is_next_ = false;
};

}  // namespace prostore
