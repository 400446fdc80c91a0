#include "core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <optional>
#include <span>
#include <utility>

#include "core/error.h"
#include "core/strings.h"

namespace prostore {
namespace {

struct Unit {
  std::string_view name;
  std::int64_t factor;
};

// Largest first. `to_text` takes the first that divides the value, so aliases come last.
constexpr auto kSizeUnits = std::to_array<Unit>({
    {"PiB", 1LL << 50},
    {"PB", 1'000'000'000'000'000},
    {"TiB", 1LL << 40},
    {"TB", 1'000'000'000'000},
    {"GiB", 1LL << 30},
    {"GB", 1'000'000'000},
    {"MiB", 1LL << 20},
    {"MB", 1'000'000},
    {"KiB", 1LL << 10},
    {"kB", 1'000},
    {"", 1},
    {"B", 1},
    {"K", 1LL << 10},
    {"M", 1LL << 20},
    {"G", 1LL << 30},
    {"T", 1LL << 40},
    {"P", 1LL << 50},
});
constexpr auto kTimeUnits = std::to_array<Unit>({
    {"h", 3'600'000'000'000},
    {"min", 60'000'000'000},
    {"s", 1'000'000'000},
    {"ms", 1'000'000},
    {"us", 1'000},
    {"ns", 1},
    {"µs", 1'000},
    {"μs", 1'000},
});

// About 36 years, so that a few such times can be added without overflow.
constexpr Duration kLongestTime{1LL << 60};

template <class T>
[[noreturn]] void refuse_magnitude(std::string_view text, T least, T most) {
  if (trim(text).starts_with('-')) {
    throw InputError(fmt::format("\"{}\" is too small; give at least {}", text, to_text(least)));
  }
  throw TooLarge(fmt::format("\"{}\" is too large; give at most {}", text, to_text(most)));
}

bool is_whole_number(std::string_view raw) {
  const std::string text(trim(raw));
  const std::size_t first = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  return text.size() > first && text.find_first_not_of("0123456789", first) == std::string::npos;
}

// Gives the value in the smallest unit, without checking its range, or none if it is malformed.
std::optional<long double> parse_with_unit(std::string_view raw, std::span<const Unit> units) {
  const std::string text(trim(raw));
  const std::string number = text.substr(0, text.find_first_not_of("0123456789."));
  const std::string unit_name = canonical_name(text.substr(number.size()));

  // A long double holds every 64-bit count exactly.
  char* number_end = nullptr;
  const long double count = std::strtold(number.c_str(), &number_end);
  if (number.empty() || *number_end != '\0') {
    return std::nullopt;
  }
  if (count == 0 && unit_name.empty()) {
    return 0;
  }
  for (const Unit& unit : units) {
    if (canonical_name(unit.name) == unit_name) {
      return count * unit.factor;
    }
  }
  return std::nullopt;
}

std::string format_with_unit(std::int64_t value, std::span<const Unit> units) {
  if (value == 0) {
    return "0";
  }
  const Unit& unit = *std::ranges::find_if(
      units, [value](const Unit& candidate) { return value % candidate.factor == 0; });
  return fmt::format("{}{}", value / unit.factor, unit.name);
}

[[noreturn]] void refuse(std::string_view text, std::string_view expected) {
  throw InputError(fmt::format("\"{}\" is not {}", text, expected));
}

}  // namespace

template <>
bool parse<bool>(std::string_view text) {
  const std::string word = canonical_name(text);
  constexpr std::array kOn = {"on", "true", "t", "yes", "y", "1"};
  constexpr std::array kOff = {"off", "false", "f", "no", "n", "0"};
  const bool value = std::ranges::count(kOn, word) > 0;
  if (!value && std::ranges::count(kOff, word) == 0) {
    refuse(text, "a switch; write on or off");
  }
  return value;
}

template <>
int parse<int>(std::string_view text) {
  const std::optional<std::int64_t> value = to_integer(text);
  if (!value || !std::in_range<int>(*value)) {
    if (is_whole_number(text)) {
      refuse_magnitude(text, std::numeric_limits<int>::min(), std::numeric_limits<int>::max());
    }
    refuse(text, "a whole number; write digits only, such as 32");
  }
  return static_cast<int>(*value);
}

template <>
double parse<double>(std::string_view text) {
  const std::string number(trim(text));
  char* end = nullptr;
  const double value = std::strtod(number.c_str(), &end);
  const bool parsed = !number.empty() && end == number.c_str() + number.size();
  // Digits that overflow give infinity, as does the word "inf".
  if (parsed && std::isinf(value) && text.find_first_of("0123456789") != std::string_view::npos) {
    refuse_magnitude(text, std::numeric_limits<double>::lowest(),
                     std::numeric_limits<double>::max());
  }
  if (!parsed || !std::isfinite(value)) {
    refuse(text, "a number; write one with a decimal point, such as 0.5");
  }
  return value;
}

template <>
Bytes parse<Bytes>(std::string_view text) {
  const auto count = parse_with_unit(text, kSizeUnits);
  if (!count) {
    refuse(text, "a size; write one such as 4096, 64M or 8GiB");
  }
  if (*count > kLargestSize.count()) {
    refuse_magnitude(text, Bytes{}, kLargestSize);
  }
  return Bytes{std::llround(*count)};
}

template <>
Duration parse<Duration>(std::string_view text) {
  const auto count = parse_with_unit(text, kTimeUnits);
  if (!count) {
    refuse(text, "a time; write one with its unit, such as 250us, 1.5ms or 30s");
  }
  if (*count > kLongestTime.count()) {
    refuse_magnitude<Duration>(text, 0s, std::chrono::floor<std::chrono::hours>(kLongestTime));
  }
  return Duration{std::llround(*count)};
}

template <>
std::string parse<std::string>(std::string_view text) {
  return std::string(text);
}

std::string to_text(bool value) { return value ? "on" : "off"; }
std::string to_text(int value) { return fmt::to_string(value); }
std::string to_text(double value) { return fmt::to_string(value); }
std::string to_text(Bytes value) { return format_with_unit(value.count(), kSizeUnits); }
std::string to_text(Duration value) { return format_with_unit(value.count(), kTimeUnits); }

std::string canonical_name(std::string_view name) {
  std::string canonical = lower_case(trim(name));
  std::ranges::replace(canonical, '_', '-');
  return canonical;
}

}  // namespace prostore
