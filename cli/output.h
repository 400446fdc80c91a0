// Results, on standard output.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace prostore::cli {

using Json = nlohmann::ordered_json;
using Table = std::vector<std::vector<std::string>>;

// These flush at once, for a reader at the end of a pipe. They throw Failure if they cannot write.
void print_line(const std::string& line);
void print_json(const Json& json);

// An existing file is replaced whole or not at all.
// Throws InputError if the file cannot be made, and Failure if it cannot be written.
void write_file(const std::string& path, const std::string& text);

// Gives the rows in aligned columns, without a newline at the end.
std::string format_table(const Table& rows);

// Gives a row for each value, whose key joins the names of nested objects with dots.
Table flatten(const Json& json);
// Formats a value for people: a string loses its quotes, and a fraction is rounded.
std::string plain(const Json& value);

}  // namespace prostore::cli
