#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/error.h"
#include "lab/traces/text_lines.h"

namespace prostore {

// The lines of a text trace that matter: not its title, header, comments or empty rows. Everything
// here throws InputError.
class TextBody {
 public:
  // The body starts at the first line that has the numbers of a request, or that `starts_body`.
  TextBody(OwnedStream stream, const std::function<bool(std::string_view line)>& starts_body);

  std::string_view first() const { return first_; }
  // The first line and up to 999 after it, which `next` will still give. Ask before the first call
  // of `next`. They are valid until the second.
  std::vector<std::string_view> first_lines();
  // The last few titles, headers and comments above the first line.
  const std::vector<std::string>& lines_above() const { return above_; }

  // Valid until the next call. None at the end.
  std::optional<std::string_view> next();

  // Runs `parse`, and puts the place of the last line ahead of its error.
  template <class Parse>
  decltype(auto) at_this_line(const Parse& parse) const {
    try {
      return parse();
    } catch (const InputError& error) {
      throw InputError(lines_.place() + ": " + error.what());
    }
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
