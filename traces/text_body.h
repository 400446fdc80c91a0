#pragma once

#include <string>
#include <vector>

#include "core/error.h"
#include "traces/text_lines.h"

namespace prostore {

// The lines of a text trace that matter: not its title, header, comments or empty rows. Everything
// here throws InputError.
class TextBody {
 public:
  // The body starts at the first line that has the numbers of a request, or that `starts_body`.
  TextBody(OwnedStream stream, bool (*starts_body)(std::string_view line));

  // Valid until the second call of `next`.
  std::string_view first() const { return first_; }
  // The last line of text above the first, or empty.
  std::string_view header() const;

  // Valid until the next call. None at the end.
  std::optional<std::string_view> next();
  // Counts a line from `next` among those that were skipped.
  void skip(std::string_view line);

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
  TextLines lines_;
  std::vector<std::string> headings_;
  std::int64_t skipped_ = 0;
  std::string first_skipped_;
  std::string_view first_;
  bool first_is_next_ = false;
};

}  // namespace prostore
