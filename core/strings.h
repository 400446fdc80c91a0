// String helpers for the code that runs inside tgtd. That code must not use Abseil, whose licence
// (Apache-2.0) is not compatible with tgt's (GPL-2.0-only).
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace prostore {

inline constexpr std::string_view kWhitespace = " \t\n\v\f\r";
inline constexpr std::string_view kListSeparators = ", \t\r\n";

// Gives the part of `text` that is left without the whitespace at its ends.
std::string_view trim(std::string_view text);

// Changes ASCII letters only.
std::string lower_case(std::string_view text);

// Cuts `text` at each of the characters in `separators`. Empty parts are kept.
std::vector<std::string> split_at(std::string_view text, std::string_view separators);

// Cuts `text` as `split_at` does, but leaves out the parts that are empty or only whitespace.
std::vector<std::string> split_list(std::string_view text,
                                    std::string_view separators = kListSeparators);

std::string replace_all(std::string_view text, std::string_view old_part,
                        std::string_view new_part);

// Reads a decimal integer, with or without a sign and whitespace around it. Gives none for any
// other text, and for a number that does not fit.
std::optional<std::int64_t> to_integer(std::string_view text);

}  // namespace prostore
