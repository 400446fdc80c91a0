#include "core/escape.h"

#include <algorithm>
#include <array>
#include <bit>

#include "core/strings.h"

namespace prostore {
namespace {

constexpr std::string_view kReplacement = "\uFFFD";

// What XML 1.0 allows (section 2.2), less the C1 controls, which a terminal obeys.
bool is_printable(char32_t code) {
  return code == '\t' || code == '\n' || (code >= ' ' && code < 0x7f) ||
         (code >= 0xa0 && code < 0xd800) || (code >= 0xe000 && code < 0xfffe) ||
         (code >= 0x10000 && code < 0x110000);
}

// The length of the character at the start; zero if it is broken or not printable.
std::size_t printable_length(std::string_view text) {
  constexpr std::array<char32_t, 5> kLeastOfLength{0, 0, 0x80, 0x800, 0x10000};
  const auto first = static_cast<unsigned char>(text.front());
  const std::size_t ones = std::countl_one(first);
  const std::size_t length = std::max<std::size_t>(ones, 1);
  if (ones == 1 || length >= kLeastOfLength.size() || length > text.size()) {
    return 0;
  }
  char32_t code = first & (0x7fU >> ones);
  for (const unsigned char next : text.substr(1, length - 1)) {
    if (std::countl_one(next) != 1) {
      return 0;
    }
    code = code << 6 | (next & 0x3fU);
  }
  return code >= kLeastOfLength.at(length) && is_printable(code) ? length : 0;
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    result += length == 0 ? kReplacement : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string markup_text(std::string_view text) {
  std::string escaped = printable(text);
  for (const auto& [letter, entity] : {std::pair<std::string_view, std::string_view>(
                                           "&", "&amp;"),  // First, as entities have one.
                                       {"<", "&lt;"},
                                       {">", "&gt;"},
                                       {"\"", "&quot;"},
                                       {"'", "&#39;"}}) {
    escaped = replace_all(escaped, letter, entity);
  }
  return escaped;
}

// Quotes alone do not stop a formula; a leading apostrophe does.
std::string csv_text(std::string_view text) {
  const std::string field =
      replace_all(replace_all(replace_all(printable(text), "\"", "\"\""), "\n", " "), "\t", " ");
  const std::size_t start = field.find_first_not_of(' ');
  const bool formula = start != std::string::npos && start == field.find_first_of("=+-@");
  return (formula ? "\"'" : "\"") + field + '"';
}

std::string shell_word(std::string_view text) {
  const bool plain =
      !text.empty() && lower_case(text).find_first_not_of(
                           "abcdefghijklmnopqrstuvwxyz0123456789-_./=,:") == std::string::npos;
  return plain ? std::string(text) : "'" + replace_all(text, "'", R"('\'')") + "'";
}

}  // namespace prostore
