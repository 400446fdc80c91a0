#include "core/strings.h"

#include <algorithm>
#include <cassert>
#include <charconv>

namespace prostore {

std::string_view trim(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kWhitespace), text.size()));
  return text.substr(0, text.find_last_not_of(kWhitespace) + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return lower;
}

std::vector<std::string> split_at(std::string_view text, std::string_view separators) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size(); start += parts.back().size() + 1) {
    parts.emplace_back(text.substr(start, text.find_first_of(separators, start) - start));
  }
  return parts;
}

std::vector<std::string> split_list(std::string_view text, std::string_view separators) {
  std::vector<std::string> parts = split_at(text, separators);
  std::erase_if(parts, [](const std::string& part) { return trim(part).empty(); });
  return parts;
}

std::string replace_all(std::string_view text, std::string_view old_part,
                        std::string_view new_part) {
  assert(!old_part.empty());
  std::string replaced;
  std::size_t start = 0;
  for (std::size_t found = 0; (found = text.find(old_part, start)) != std::string::npos;
       start = found + old_part.size()) {
    replaced.append(text, start, found - start).append(new_part);
  }
  return replaced.append(text, start);
}

std::optional<std::int64_t> to_integer(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

}  // namespace prostore
