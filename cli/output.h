// Results, on standard output.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace prostore::cli {

using Json = nlohmann::ordered_json;
using Table = std::vector<std::vector<std::string>>;

// Flushed at once, for whoever reads through a pipe. Throws Failure.
void print_line(const std::string& line);
void print_json(const Json& json);

// An existing file is replaced whole or not at all.
// Throws InputError if the file cannot be made, and Failure if it cannot be written.
void write_file(const std::string& path, const std::string& text);

// Aligned columns, without a newline at the end.
std::string format_table(const Table& rows);

// A row for each value, with nesting spelled as dots.
Table flatten(const Json& json);
// A string without its quotes, and a fraction rounded for people.
std::string plain(const Json& value);

}  // namespace prostore::cli
