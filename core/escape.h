// Escapes text from a user's file, so that a terminal, browser, spreadsheet or shell does not
// interpret it.
#pragma once

#include <string>
#include <string_view>

namespace prostore {

// Replaces invalid UTF-8, and control characters other than tab and newline, with U+FFFD.
std::string printable(std::string_view text);

// Escapes text for the content or a quoted attribute of an HTML or XML element.
std::string markup_text(std::string_view text);
// Gives a quoted CSV field that a spreadsheet does not take for a formula.
std::string csv_text(std::string_view text);
// Quotes text, if necessary, so that a POSIX shell reads it as one word.
std::string shell_word(std::string_view text);

}  // namespace prostore
