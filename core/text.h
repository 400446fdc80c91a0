// Values as people write them: "64M", "140ms", "on".
#pragma once

#include <string>
#include <string_view>

#include "core/error.h"
#include "core/units.h"

namespace prostore {

// Is thrown for a number that is well formed, but larger than its type can hold.
class TooLarge : public InputError {
 public:
  using InputError::InputError;
};

// Reads a bool, int, double, Bytes, Duration or std::string. Throws InputError, saying what was
// expected, or TooLarge with the limit. K, M, G, T and KiB, MiB, ... are powers of 1024; kB, MB,
// ... are powers of 1000.
template <class T>
T parse(std::string_view text);
template <>
bool parse<bool>(std::string_view text);
template <>
int parse<int>(std::string_view text);
template <>
double parse<double>(std::string_view text);
template <>
Bytes parse<Bytes>(std::string_view text);
template <>
Duration parse<Duration>(std::string_view text);
template <>
std::string parse<std::string>(std::string_view text);

// Gives a short spelling that `parse` reads back exactly.
std::string to_text(bool value);
std::string to_text(int value);
std::string to_text(double value);
std::string to_text(Bytes value);
std::string to_text(Duration value);
inline std::string to_text(const std::string& value) { return value; }

// Gives the form in which names are compared: trimmed, in lower case, and with "-" for "_".
std::string canonical_name(std::string_view name);

}  // namespace prostore
