// Text from a user's file, made fit for a place where some of it would otherwise be obeyed.
#pragma once

#include <string>
#include <string_view>

namespace prostore {

// Valid UTF-8 without control characters, tabs and line ends aside. U+FFFD replaces the rest.
std::string printable(std::string_view text);

// For the content or a quoted attribute of HTML or XML.
std::string markup_text(std::string_view text);
// A quoted field that a spreadsheet does not take for a formula.
std::string csv_text(std::string_view text);
// One word of a POSIX shell.
std::string shell_word(std::string_view text);

}  // namespace prostore
